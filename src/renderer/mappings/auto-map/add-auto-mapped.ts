import { SIDES, type BySide } from '../../../shared/failure.ts';
import type { Mapping, Project, Unmapped } from '../../../shared/project.ts';
import { appended, withMappings } from '../mapping-edits.ts';

export interface AutoMapChoice extends BySide<string> {
  /** Absent when the user chose the connections only. */
  found?: { mappings: Mapping[]; unmapped: Unmapped };
}

/** The project's own mappings stay as they are: a pair is added only where its source table has none. */
export function withAutoMapped(project: Project, { source, target, found }: AutoMapChoice): Project {
  if (!found) return { ...project, source, target };
  const mapped = new Set(project.mappings.map((mapping) => mapping.source.name.toLowerCase()));
  const fresh = found.mappings.filter((mapping) => !mapped.has(mapping.source.name.toLowerCase()));
  const unmapped = { ...found.unmapped };
  for (const side of SIDES) {
    const earlier = project[side] === { source, target }[side] ? (project.unmapped?.[side] ?? []) : [];
    unmapped[side] = [...new Set([...earlier, ...unmapped[side]])];
  }
  return withMappings({ ...project, source, target, unmapped }, appended(project.mappings, fresh));
}
