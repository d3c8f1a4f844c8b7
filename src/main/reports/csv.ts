import { stringify } from 'csv-stringify/sync';
import { valueOf, type Cell, type Table } from './table.ts';

const EXCEL_DIGITS = 15;
const NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?$/;
/** What starts a formula, in its full-width forms too, or is the escape itself. */
const FORMULA = /^[\s\p{Cc}]*[=+\-@＝＋－＠]|^[\t\r']/u;
/** What Excel would read as a number or a time, dropping zeros, an exponent or the fraction of a second. */
const REWRITTEN = /^\s*(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?\s*$|^(\d{4}-\d\d-\d\d )?\d\d:\d\d:\d\d\.\d+$/i;

/** Puts an apostrophe before text that a spreadsheet would run or lose digits of. Taking one off gives the text back. */
function guarded(text: string): string {
  const isAtRisk = NUMBER.test(text)
    ? text.replace(/\D/g, '').replace(/^0+/, '').length > EXCEL_DIGITS
    : FORMULA.test(text) || REWRITTEN.test(text);
  return isAtRisk ? `'${text}` : text;
}

function linesOf(rows: Cell[][], delimiter = ','): string {
  const values = rows.map((cells) =>
    cells.map(valueOf).map((value) => (typeof value === 'string' ? guarded(value) : value)),
  );
  // Empty text is quoted and NULL is not, as in the CSV files that Tieout reads.
  return stringify(values, { delimiter, record_delimiter: '\r\n', quoted_match: /^$|[\r\n;\t]/ });
}

/** Starts with a byte-order mark, without which Excel reads UTF-8 in the local code page. */
export async function* csvText({ header, rows }: Table): AsyncGenerator<string> {
  yield `\uFEFF${linesOf([header])}`;
  for await (const batch of rows) yield linesOf(batch);
}

/** As a spreadsheet takes cells from the clipboard. */
export async function clipboardText({ header, rows }: Table): Promise<string> {
  let text = linesOf([header], '\t');
  for await (const batch of rows) text += linesOf(batch, '\t');
  return text;
}
