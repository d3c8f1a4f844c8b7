import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import type { FileOptions } from '../../../../shared/file-options.ts';
import { checkColumnCount } from '../../../../shared/limits.ts';
import type { TextSource } from '../../../formats/decode-text.ts';
import { findLayout } from '../../../formats/delimited-layout.ts';
import { DelimitedScanner } from './delimited-scanner.ts';
import { encodingNotes, titleNotes, type TextTable } from './text-table.ts';

export async function readDelimited(text: TextSource, options: FileOptions, spoolFile: string): Promise<TextTable> {
  const { name, encoding } = text;
  const layout = await findLayout(text, options);
  const { separator, header, titles } = layout;
  checkColumnCount(header.cells.length, name);
  const scanner = new DelimitedScanner(name, layout, options.nullText === '');
  const output = createWriteStream(spoolFile, { mode: 0o600, highWaterMark: 1 << 22 });
  await pipeline(async function* () {
    let toSkip = header.end;
    for await (const chunk of text.chunks()) {
      if (toSkip < chunk.length) yield* scanner.scan(chunk.subarray(Math.max(toSkip, 0)));
      toSkip -= chunk.length;
    }
    yield* scanner.scan(undefined);
  }, output);

  const notes = [...encodingNotes(text), ...titleNotes(name, header.line, titles)];
  const { count, firstLine } = scanner.emptyRows;
  if (count > 0) {
    const rows = count === 1 ? `Line ${firstLine} of ${name} holds` : `${count} rows of ${name}, from line ${firstLine}, hold`;
    notes.push(`${rows} only separators. Such rows are left out; with --null-text "" they are rows of NULLs.`);
  }
  return {
    columns: header.cells.map((cell, index) => ({ header: cell, holdsAnything: scanner.holdsAnything[index] === 1 })),
    spool: { format: 'tabs', rows: scanner.rows, bytes: output.bytesWritten },
    options: { ...options, encoding, separator, headerRow: header.line },
    notes,
  };
}
