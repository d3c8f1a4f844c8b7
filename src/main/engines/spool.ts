import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import type { Row, Spool } from './contract.ts';

const ESCAPES: Record<string, string> = { '\\': '\\\\', '\t': '\\t', '\n': '\\n', '\r': '\\r' };
export const NEEDS_ESCAPE = /[\\\t\n\r]/;

function encodeCell(cell: string | null): string {
  if (cell === null) return '\\N';
  return NEEDS_ESCAPE.test(cell) ? cell.replace(/[\\\t\n\r]/g, (character) => ESCAPES[character] ?? character) : cell;
}

/** Writes rows in the `tabs` format, which has no quoting for a reader to misjudge. */
export async function writeSpool(
  batches: AsyncIterable<Row[]> | Iterable<Row[]>,
  file: string,
  onProgress: (rows: number) => void = () => {},
): Promise<Spool> {
  let rows = 0;
  const output = createWriteStream(file, { mode: 0o600, highWaterMark: 1 << 20 });
  await pipeline(async function* () {
    for await (const batch of batches) {
      if (batch.length === 0) continue;
      yield `${batch.map((row) => row.map(encodeCell).join('\t')).join('\n')}\n`;
      rows += batch.length;
      onProgress(rows);
    }
  }, output);
  return { format: 'tabs', rows, bytes: output.bytesWritten };
}

export function sizeOfRows(rows: readonly Row[]): number {
  let size = 0;
  for (const row of rows) for (const cell of row) size += (cell?.length ?? 0) + 1;
  return size;
}
