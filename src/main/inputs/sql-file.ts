import { basename } from 'node:path';
import { TieoutError } from '../../shared/failure.ts';
import { readTextFile } from '../formats/decode-text.ts';

type Placeholder = 'database' | 'schema' | 'table';

/** Fills in {database}, {schema} and {table}, and leaves other braces alone. */
export async function readSqlFile(path: string, values: Partial<Record<Placeholder, string>>): Promise<string> {
  const text = await readTextFile(path);
  if (text.trim() === '') throw new TieoutError('invalid_input', `${basename(path)} is empty.`, 'Put a query in it.');
  return text.replace(/\{(database|schema|table)\}/g, (placeholder, name: Placeholder) => {
    const value = values[name];
    if (value) return value;
    throw new TieoutError(
      'invalid_input',
      `${basename(path)} uses ${placeholder}, but no ${name} is known for this side.`,
      name === 'table'
        ? 'Write the name into the file, or map the file to a table on the other side.'
        : `Write the name into the file, or give the connection a ${name}.`,
    );
  });
}
