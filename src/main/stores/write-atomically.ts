import { randomBytes } from 'node:crypto';
import { existsSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { codeOf } from './storage-error.ts';

const RENAME_ATTEMPTS = 20;

/** Whatever happens meanwhile, the file holds either all of its old text or all of the new. */
export function writeAtomically(path: string, text: string): void {
  const exists = existsSync(path);
  const file = exists ? realpathSync(path) : path;
  const pending = join(dirname(file), `.${basename(file)}.${randomBytes(4).toString('hex')}.tmp`);
  try {
    writeFileSync(pending, text, { flush: true, flag: 'wx', mode: exists ? statSync(file).mode : 0o666 });
    renamePatiently(pending, file);
  } finally {
    rmSync(pending, { force: true });
  }
}

/** On Windows, virus scanners and sync clients hold a new file open for a moment. */
function renamePatiently(from: string, to: string): void {
  for (let attempt = 1; ; attempt++) {
    try {
      return renameSync(from, to);
    } catch (error) {
      const isHeld = process.platform === 'win32' && ['EPERM', 'EACCES', 'EBUSY'].includes(codeOf(error));
      if (!isHeld || attempt === RENAME_ATTEMPTS) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 50);
    }
  }
}
