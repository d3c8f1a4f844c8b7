import { existsSync, readFileSync } from 'node:fs';
import { TieoutError } from '../../shared/failure.ts';
import { checkMappingCount } from '../../shared/limits.ts';
import { PROJECT_VERSION, projectSchema, type Project } from '../../shared/project.ts';
import { readTextFile } from '../formats/decode-text.ts';
import { describeIssues, parseJson } from './parse-json.ts';
import { refuseNewerVersion, storageError } from './storage-error.ts';
import { writeAtomically } from './write-atomically.ts';

export async function readProjectFile(file: string): Promise<Project> {
  const invalid = (problem: string) =>
    new TieoutError(
      'invalid_input',
      `The project ${file} cannot be opened: ${problem}.`,
      'The file has been left untouched. Correct it in a text editor, or restore an earlier copy.',
    );
  const data = parseJson(await readTextFile(file), invalid);
  refuseNewerVersion(data, PROJECT_VERSION, `The project ${file}`);
  const parsed = projectSchema.safeParse(data);
  if (!parsed.success) throw invalid(describeIssues(parsed.error, data));
  checkMappingCount(parsed.data.mappings.length, file);
  return parsed.data;
}

/** The caller has masked the secrets. Keys come in the schema's order, so that a diff shows only what changed. */
export function writeProjectFile(file: string, project: Project): Project {
  const parsed = projectSchema.safeParse(project);
  if (!parsed.success) {
    throw new TieoutError('invalid_input', `The project cannot be saved: ${describeIssues(parsed.error, project)}.`);
  }
  const text = `${JSON.stringify(parsed.data, undefined, 2)}\n`;
  try {
    refuseNewerVersion(currentContents(file), PROJECT_VERSION, `The project ${file}`);
    writeAtomically(file, text);
  } catch (error) {
    throw storageError(error, `The project cannot be saved as ${file}`, 'Save it in another folder.');
  }
  return projectSchema.parse(JSON.parse(text));
}

function currentContents(file: string): unknown {
  try {
    return existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : undefined;
  } catch {
    return undefined;
  }
}
