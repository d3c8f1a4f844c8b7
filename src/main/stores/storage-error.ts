import { TieoutError, messageOf, toFailure } from '../../shared/failure.ts';

export function codeOf(error: unknown): string {
  return error instanceof Error && 'code' in error ? String(error.code) : '';
}

/** Explains a fault of the disk. `action` says what failed, as the start of a sentence. */
export function storageError(error: unknown, action: string, remedy: string): TieoutError {
  if (error instanceof TieoutError) return error;
  const isFull = toFailure(error).code === 'storage' || ['EDQUOT', 'EFBIG'].includes(codeOf(error));
  return isFull
    ? new TieoutError('storage', `${action}: the disk is full.`, 'Free some space and try again.')
    : new TieoutError('storage', `${action}: ${messageOf(error)}`, remedy);
}

export function newerVersionError(what: string): TieoutError {
  return new TieoutError(
    'newer_version',
    `${what} was written by a newer version of Tieout, and has been left untouched.`,
    'Update Tieout.',
  );
}

/** Throws where parsed JSON carries a version above the one that this program writes. */
export function refuseNewerVersion(data: unknown, known: number, what: string): void {
  const version = typeof data === 'object' && data !== null && 'version' in data ? data.version : undefined;
  if (typeof version === 'number' && version > known) throw newerVersionError(what);
}
