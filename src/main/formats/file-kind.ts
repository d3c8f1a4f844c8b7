import { TieoutError } from '../../shared/failure.ts';
import { readStart, type ByteSource } from './read-bytes.ts';

/** Goes by the content, because a workbook is often saved under the name of a CSV file, and the reverse. */
export async function kindOfContent(bytes: ByteSource): Promise<'workbook' | 'parquet' | 'text'> {
  const start = (await readStart(bytes.chunks(), 8)).toString('latin1', 0, 8);
  if (start.startsWith('\xd0\xcf\x11\xe0')) {
    throw new TieoutError(
      'invalid_input',
      `${bytes.name} is a workbook in the old .xls format, or has a password.`,
      'Save it as an .xlsx workbook without a password.',
    );
  }
  if (start.startsWith('PK\x03\x04')) return 'workbook';
  return /^PAR1[\0-\x08\x0e-\x1f]/.test(start) || /\.parquet(\.gz)?$/i.test(bytes.name) ? 'parquet' : 'text';
}
