import { homedir } from 'node:os';
import { isAbsolute, join, relative, resolve, sep } from 'node:path';
import { kindOfName } from '../../shared/object-name.ts';
import type { Mapping, MappingSide, Project } from '../../shared/project.ts';
import { isPathField, tryToParse } from './connection-text.ts';

const HOME_PREFIX = /^~(?=[\\/]|$)/;

/** A connection's path as an absolute one. No shell expands the ~ of `sqlite:~/shop.db`. */
export function resolvePath(baseFolder: string, path: string): string {
  if (path === ':memory:') return path;
  return HOME_PREFIX.test(path) ? join(homedir(), path.slice(1)) : resolve(baseFolder, path);
}

/** With forward slashes, which every system reads. */
function rebasePath(path: string, from: string, to: string): string {
  const rebased = relative(to, resolve(from, path.trim())) || '.';
  // On another drive there is no relative path.
  return isAbsolute(rebased) ? rebased : rebased.replaceAll(sep, '/');
}

/** Makes the paths of .sql files relative to another folder. */
export function rebaseMappings(mappings: Mapping[], from: string, to: string): Mapping[] {
  const rebaseSide = (side: MappingSide) =>
    kindOfName(side) === 'sqlFile' ? { ...side, name: rebasePath(side.name, from, to) } : side;
  return mappings.map((mapping) => ({
    ...mapping,
    source: rebaseSide(mapping.source),
    target: rebaseSide(mapping.target),
  }));
}

/** Makes every path of a project relative to another folder. */
export function rebaseProject(project: Project, from: string, to: string): Project {
  const rebase = (path: string) => rebasePath(path, from, to);
  const { rules, overrides } = project;
  return {
    ...project,
    source: rebaseConnection(project.source, rebase),
    target: rebaseConnection(project.target, rebase),
    rules: rules && rebase(rules),
    overrides: overrides && {
      source: overrides.source && rebase(overrides.source),
      target: overrides.target && rebase(overrides.target),
    },
    mappings: rebaseMappings(project.mappings, from, to),
  };
}

/** Rewrites the paths inside a URL, such as `sqlite:data/shop.db`. */
export function rebaseConnection(connection: string, rebase: (path: string) => string): string {
  const parsed = tryToParse(connection);
  let text = connection;
  for (const { name } of parsed?.engine.info.fields.filter(isPathField) ?? []) {
    const path = parsed?.values[name];
    if (!path || path === ':memory:' || path.includes('${') || HOME_PREFIX.test(path)) continue;
    const rebased = rebase(path);
    const replaceLast = (old: string, spelling: string) => {
      const at = text.lastIndexOf(old);
      return at < 0 ? text : text.slice(0, at) + spelling + text.slice(at + old.length);
    };
    // Engines differ in how they spell a path, so the right spelling is the one that reads back.
    const spellings = [
      replaceLast(path, rebased),
      replaceLast(path, encodeURIComponent(rebased)),
      replaceLast(encodeURIComponent(path), encodeURIComponent(rebased)),
      `${parsed.engine.info.schemes[0]}:${rebased}`,
    ];
    text = spellings.find((spelling) => tryToParse(spelling)?.values[name] === rebased) ?? text;
  }
  return text;
}
