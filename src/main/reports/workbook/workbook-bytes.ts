import { Readable } from 'node:stream';
import { ZipFile } from 'yazl';
import { escapeMarkup, NOT_XML } from '../markup.ts';
import { sheetXml, type Sheet } from './sheet-xml.ts';
import { DECLARATION, SPREADSHEET_NAMESPACE, stylesXml } from './styles.ts';

const NAME_LENGTH = 31;
const PACKAGE = 'http://schemas.openxmlformats.org/package/2006';
const RELATIONSHIPS = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
const CONTENT_TYPE = 'application/vnd.openxmlformats-officedocument.spreadsheetml';

/** Gives each wish a name that Excel accepts and that it has not given before. */
export function sheetNamer(taken: string[]): (wish: string) => string {
  // Excel keeps History for itself.
  const used = new Set([...taken, 'History'].map((name) => name.toLowerCase()));
  return (wish) => {
    const plain = wish.replace(/[\\/?*:[\]'\p{Cc}]/gu, '_').trim() || 'Rows';
    for (let copy = 1; ; copy++) {
      const suffix = copy === 1 ? '' : ` (${copy})`;
      const name = plain.slice(0, NAME_LENGTH - suffix.length).replace(NOT_XML, '_') + suffix;
      if (used.has(name.toLowerCase())) continue;
      used.add(name.toLowerCase());
      return name;
    }
  };
}

function relationshipsXml(targets: { type: string; part: string }[]): string {
  const items = targets.map(
    ({ type, part }, index) => `<Relationship Id="rId${index + 1}" Type="${RELATIONSHIPS}/${type}" Target="${part}"/>`,
  );
  return `<Relationships xmlns="${PACKAGE}/relationships">${items.join('')}</Relationships>`;
}

const sheetPart = (index: number) => `worksheets/sheet${index + 1}.xml`;

function fixedParts(sheets: Sheet[]): Record<string, string> {
  const related = [
    ...sheets.map((_, index) => ({ type: 'worksheet', part: sheetPart(index) })),
    { type: 'styles', part: 'styles.xml' },
  ];
  const overrides = [{ type: 'sheet.main', part: 'workbook.xml' }, ...related].map(
    ({ type, part }) => `<Override PartName="/xl/${part}" ContentType="${CONTENT_TYPE}.${type}+xml"/>`,
  );
  const defaults =
    '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>' +
    '<Default Extension="xml" ContentType="application/xml"/>';
  const entries = sheets.map(
    ({ name }, index) => `<sheet name="${escapeMarkup(name)}" sheetId="${index + 1}" r:id="rId${index + 1}"/>`,
  );
  const book = `<bookViews><workbookView/></bookViews><sheets>${entries.join('')}</sheets>`;
  return {
    '[Content_Types].xml': `<Types xmlns="${PACKAGE}/content-types">${defaults}${overrides.join('')}</Types>`,
    '_rels/.rels': relationshipsXml([{ type: 'officeDocument', part: 'xl/workbook.xml' }]),
    'xl/workbook.xml': `<workbook xmlns="${SPREADSHEET_NAMESPACE}" xmlns:r="${RELATIONSHIPS}">${book}</workbook>`,
    'xl/_rels/workbook.xml.rels': relationshipsXml(related),
    'xl/styles.xml': stylesXml(),
  };
}

/**
 * Streams a workbook in constant memory, which the workbook libraries cannot. The first sheet is read last, so that
 * it can tell of the limits that the others met.
 */
export function workbookBytes(sheets: Sheet[], onLimit: (note: string) => void): Readable {
  const zip = new ZipFile();
  const output = zip.outputStream as Readable;
  for (const [part, xml] of Object.entries(fixedParts(sheets))) zip.addBuffer(Buffer.from(DECLARATION + xml), part);
  const entries = [...sheets.entries()];
  for (const [index, sheet] of [...entries.slice(1), ...entries.slice(0, 1)]) {
    zip.addReadStreamLazy(`xl/${sheetPart(index)}`, { compressionLevel: 3 }, (provide) => {
      const xml = Readable.from(sheetXml(sheet, onLimit), { objectMode: false });
      const stop = () => xml.destroy();
      output.once('close', stop);
      xml.once('close', () => output.off('close', stop)).once('error', (error) => output.destroy(error));
      provide(null, xml);
    });
  }
  zip.on('error', (error: Error) => output.destroy(error)).end();
  return output;
}
