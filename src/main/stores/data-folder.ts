import { chmodSync, mkdirSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import envPaths from 'env-paths';
import { storageError } from './storage-error.ts';

export interface DataFolder {
  root: string;
  /** A folder for each run of the history. */
  runs: string;
  /** A folder for each running process. */
  scratch: string;
  samples: string;
}

export function dataFolderPath(): string {
  return resolve(process.env.TIEOUT_HOME || envPaths('Tieout', { suffix: '' }).data);
}

/** Creates the folder where it is missing. It holds rows of customers' data, so only its user may enter it. */
export function openDataFolder(root: string): DataFolder {
  const folder = { root, runs: join(root, 'runs'), scratch: join(root, 'scratch'), samples: join(root, 'samples') };
  try {
    for (const path of [root, folder.runs, folder.scratch]) {
      mkdirSync(path, { recursive: true, mode: 0o700 });
      if (isOwnAndOpenToOthers(path)) chmodSync(path, 0o700);
    }
  } catch (error) {
    throw storageError(error, `The data folder ${root} cannot be used`, 'Set TIEOUT_HOME to a folder of your own.');
  }
  return folder;
}

/** A sticky folder, such as /tmp, is meant to be shared. Windows has no modes: a user's profile is private there. */
function isOwnAndOpenToOthers(path: string): boolean {
  const { uid, mode } = statSync(path);
  return uid === process.getuid?.() && (mode & 0o077) !== 0 && (mode & 0o1000) === 0;
}
