import { StringDecoder } from 'node:string_decoder';
import { LIMITS } from '../../shared/limits.ts';
import { tooLarge } from './read-bytes.ts';

const LINE_END = /\r\n|\n|\r/;

export function countLineEnds(text: string): number {
  return text.split(LINE_END).length - 1;
}

/** Yields batches of lines without their ends, which may be those of any system. */
export async function* readLines(
  source: { name: string; chunks(): AsyncIterable<Buffer> },
  encoding: 'utf8' | 'latin1',
): AsyncIterable<string[]> {
  const decoder = new StringDecoder(encoding);
  let count = 0;
  let held = '';
  let afterReturn = false;
  for await (const chunk of source.chunks()) {
    const text = decoder.write(chunk);
    const lines = (afterReturn && text.startsWith('\n') ? text.slice(1) : text).split(LINE_END);
    afterReturn = text.endsWith('\r');
    lines[0] = held + lines[0];
    held = lines.pop() ?? '';
    count += lines.length;
    if (held.length > LIMITS.rowBytes) throw tooLarge(`Line ${count + 1} of ${source.name}`, LIMITS.rowBytes);
    yield lines;
  }
  if (held !== '') yield [held];
}
