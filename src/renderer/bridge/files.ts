import type { Choice } from '../../shared/api/host.ts';
import { TieoutError } from '../../shared/failure.ts';
import { safeFileName } from '../../shared/file-name.ts';
import { call } from './api.ts';
import { openPicker } from './picker-request.ts';
import { desktop } from './transport.ts';

type Options = Omit<Choice, 'purpose'>;

function choose(choice: Choice): Promise<string | undefined> {
  return desktop ? call('desktop/choose', choice) : openPicker(choice);
}

/** Like the other choosers, gives a path on the host's machine, or nothing when the user cancels. */
export function chooseFile(options: Options): Promise<string | undefined> {
  return choose({ ...options, purpose: 'file' });
}

export function chooseFolder(options: Options): Promise<string | undefined> {
  return choose({ ...options, purpose: 'folder' });
}

/** For a file that Tieout keeps using, such as a project. */
export function chooseSavePath(options: Options): Promise<string | undefined> {
  return choose({ ...options, purpose: 'save' });
}

/**
 * Has `write` produce a file for the user: where they choose on the desktop, as a download in a browser. Gives
 * nothing when they cancel.
 */
export async function exportFile<Result>(
  { fileName, ...options }: Omit<Options, 'defaultPath'> & { fileName: string },
  write: (path: string) => Promise<Result>,
): Promise<{ result: Result } | undefined> {
  const name = safeFileName(fileName);
  if (desktop) {
    const path = await chooseSavePath({ ...options, defaultPath: name });
    return path === undefined ? undefined : { result: await write(path) };
  }
  const { path, url } = await call('browser/prepare-download', { name });
  const result = await write(path);
  Object.assign(document.createElement('a'), { href: url, download: name }).click();
  return { result };
}

/** Paths for dropped files. A browser does not tell where a file lies, so there the host gets a temporary copy. */
export async function pathsOfDropped(files: Iterable<File>): Promise<string[]> {
  const drop = crypto.randomUUID();
  const paths: string[] = [];
  for (const file of Array.from(files)) paths.push(desktop ? desktop.pathOf(file) : await upload(drop, file));
  return paths;
}

async function upload(drop: string, file: File): Promise<string> {
  const address = `upload?${new URLSearchParams({ drop, name: file.name })}`;
  const response = await fetch(address, { method: 'POST', body: file }).catch(() => {
    throw new TieoutError('invalid_input', `${file.name} could not be read.`, 'Drop files rather than folders.');
  });
  const text = await response.text();
  if (!response.ok) throw new TieoutError('storage', text);
  return text;
}
