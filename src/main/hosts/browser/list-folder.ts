import { existsSync } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { homedir } from 'node:os';
import path from 'node:path';
import type { Listing } from '../../../shared/api/host.ts';
import { messageOf, TieoutError } from '../../../shared/failure.ts';

async function isFolder(file: string): Promise<boolean> {
  return (await stat(file).catch(() => undefined))?.isDirectory() ?? false;
}

function places(): Listing['places'] {
  const drives = process.platform === 'win32' ? [...'CDEFGHIJKLMNOPQRSTUVWXYZ'].map((letter) => `${letter}:\\`) : [];
  return [
    { name: 'Home', path: homedir() },
    ...['Desktop', 'Documents', 'Downloads'].map((name) => ({ name, path: path.join(homedir(), name) })),
    { name: 'Working folder', path: process.cwd() },
    ...drives.map((drive) => ({ name: drive, path: drive })),
  ].filter((place) => existsSync(place.path));
}

/** Lists the folder that `typed` names or lies in. A relative path starts at `from`. */
export async function listFolder(typed = '', from = process.cwd()): Promise<Listing> {
  // Explorer's "Copy as path" adds the quotes.
  const unquoted = typed.trim().replace(/^"(.*)"$/, '$1');
  const wanted = path.resolve(from, unquoted.replace(/^~(?=$|[\\/])/, homedir));
  const folder = (await isFolder(wanted)) ? wanted : path.dirname(wanted);
  const found = await readdir(folder, { withFileTypes: true }).catch((error: NodeJS.ErrnoException) => {
    throw error.code === 'ENOENT' || error.code === 'ENOTDIR'
      ? new TieoutError('not_found', `There is no folder ${folder}.`, 'Check the path.')
      : new TieoutError('permission', `The folder ${folder} cannot be read: ${messageOf(error)}`, 'Choose another.');
  });
  const entries = await Promise.all(
    found.map(async (entry) => {
      const file = path.join(folder, entry.name);
      return {
        name: entry.name,
        path: file,
        isFolder: entry.isSymbolicLink() ? await isFolder(file) : entry.isDirectory(),
      };
    }),
  );
  const byName = new Intl.Collator(undefined, { numeric: true });
  entries.sort(
    (left, right) => Number(right.isFolder) - Number(left.isFolder) || byName.compare(left.name, right.name),
  );
  return {
    folder,
    parent: path.dirname(folder) === folder ? undefined : path.dirname(folder),
    file: folder === wanted ? undefined : { path: wanted, exists: existsSync(wanted) },
    entries,
    places: places(),
  };
}
