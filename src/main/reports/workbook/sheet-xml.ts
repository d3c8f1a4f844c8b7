import { countOf, formatCount } from '../../../shared/wording.ts';
import { escapeMarkup, hexOf, NOT_XML } from '../markup.ts';
import { valueOf, type Cell, type Rows } from '../table.ts';
import { DECLARATION, SPREADSHEET_NAMESPACE, STYLE_INDEX, type StyleName } from './styles.ts';

const EXCEL_LIMITS = { rows: 1_048_576, columns: 16_384, characters: 32_767 };
const CUT_MARK = '… [cut]';
const WIDTHS = { least: 9, most: 48, sampledRows: 200 };

export interface Sheet {
  name: string;
  /** Stays in view, with filter buttons. */
  header?: string[];
  rows: Rows;
  /** In characters. Without them, columns fit their first rows. */
  widths?: number[];
}

function columnName(index: number): string {
  return (index < 26 ? '' : columnName(Math.floor(index / 26) - 1)) + String.fromCharCode(65 + (index % 26));
}

/** Excel writes what XML cannot hold as _xHHHH_, so text that already looks like that needs escaping too. */
function cellText(text: string): string {
  const escaped = text.replace(/_(?=x[\da-f]{4})|\r/gi, (mark) => `_x${hexOf(mark)}_`);
  return escapeMarkup(escaped.replace(NOT_XML, (character) => `_x${hexOf(character)}_`));
}

function styleOf(cell: Cell): StyleName {
  if (cell === null) return 'null';
  if (typeof cell === 'object') return cell.value === null ? 'nullDiffers' : cell.look;
  return typeof cell === 'number' ? 'count' : 'text';
}

function fittedWidths(header: string[], rows: Cell[][]): number[] {
  return header.slice(0, EXCEL_LIMITS.columns).map((name, index) => {
    const lengths = rows.slice(0, WIDTHS.sampledRows).map((cells) => String(valueOf(cells[index]) ?? '').length);
    // The filter button covers the end of a heading.
    return Math.min(WIDTHS.most, Math.max(WIDTHS.least, name.length + 2, ...lengths) + 2);
  });
}

function opening({ header, widths }: Sheet, firstRows: Cell[][]): string {
  const pane = header ? '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>' : '';
  const columns = (widths ?? fittedWidths(header ?? [''], firstRows)).map(
    (width, index) => `<col min="${index + 1}" max="${index + 1}" width="${width}" customWidth="1"/>`,
  );
  const views = `<sheetViews><sheetView workbookViewId="0">${pane}</sheetView></sheetViews>`;
  return `<worksheet xmlns="${SPREADSHEET_NAMESPACE}">${views}<cols>${columns.join('')}</cols><sheetData>`;
}

/** Streams one sheet, and tells `onLimit` of whatever Excel has no room for. */
export async function* sheetXml(sheet: Sheet, onLimit: (note: string) => void): AsyncGenerator<string> {
  const names: string[] = [];
  const met = { rows: 0, columns: 1, longCells: 0 };

  function cellXml(cell: Cell, index: number): string {
    const value = valueOf(cell);
    if (value === undefined) return '';
    const start = `<c r="${(names[index] ??= columnName(index))}${met.rows}" s="${STYLE_INDEX[styleOf(cell)]}"`;
    if (typeof value === 'number') return `${start}><v>${value}</v></c>`;
    let text = value ?? 'NULL';
    if (text.length > EXCEL_LIMITS.characters) {
      met.longCells++;
      text = text.slice(0, EXCEL_LIMITS.characters - CUT_MARK.length).toWellFormed() + CUT_MARK;
    }
    return `${start} t="inlineStr"><is><t xml:space="preserve">${cellText(text)}</t></is></c>`;
  }

  function rowXml(cells: Cell[]): string {
    met.columns = Math.max(met.columns, cells.length);
    if (++met.rows > EXCEL_LIMITS.rows) return '';
    return `<row r="${met.rows}">${cells.slice(0, EXCEL_LIMITS.columns).map(cellXml).join('')}</row>`;
  }

  const start = (rows: Cell[][]) =>
    opening(sheet, rows) + (sheet.header ? rowXml(sheet.header.map((value) => ({ value, look: 'heading' }))) : '');
  let isOpen = false;
  for await (const batch of sheet.rows) {
    if (!isOpen) yield DECLARATION + start(batch);
    isOpen = true;
    yield batch.map(rowXml).join('');
  }
  if (!isOpen) yield DECLARATION + start([]);

  const lastRow = Math.max(1, Math.min(met.rows, EXCEL_LIMITS.rows));
  const range = `A1:${columnName(Math.min(met.columns, EXCEL_LIMITS.columns) - 1)}${lastRow}`;
  const filter = sheet.header ? `<autoFilter ref="${range}"/>` : '';
  yield `</sheetData>${filter}<ignoredErrors><ignoredError sqref="${range}" numberStoredAsText="1"/></ignoredErrors></worksheet>`;

  const report = (what: string) => onLimit(`On the sheet "${sheet.name}", ${what}. A CSV export has no such limit.`);
  for (const unit of ['row', 'column'] as const) {
    const limit = EXCEL_LIMITS[`${unit}s`];
    const excess = met[`${unit}s`] - limit;
    if (excess > 0) report(`Excel's limit of ${countOf(limit, unit)} left out ${countOf(excess, unit)}`);
  }
  if (met.longCells > 0) {
    report(
      `Excel's limit of ${formatCount(EXCEL_LIMITS.characters)} characters cut ${countOf(met.longCells, 'cell')} short`,
    );
  }
}
