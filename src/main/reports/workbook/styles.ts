import type { Look } from '../table.ts';

export const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
export const SPREADSHEET_NAMESPACE = 'http://schemas.openxmlformats.org/spreadsheetml/2006/main';

interface Style {
  font?: string;
  color?: string;
  fill?: string;
  isCount?: boolean;
  wraps?: boolean;
}

const STYLES: Record<Look | 'blank' | 'text' | 'count' | 'null' | 'nullDiffers', Style> = {
  blank: {},
  text: {},
  count: { isCount: true },
  wrapped: { wraps: true },
  heading: { font: '<b/>', fill: 'E5E9F0' },
  null: { font: '<i/>', color: '6B7280' },
  nullDiffers: { font: '<b/><i/>', color: '6B7280', fill: 'FFE8B3' },
  differs: { font: '<b/>', fill: 'FFE8B3' },
  pass: { color: '14632F', fill: 'DCF5E3' },
  warn: { color: '7A4B00', fill: 'FFF1CC' },
  fail: { font: '<b/>', color: 'A11616', fill: 'FDE0E0' },
  error: { font: '<b/>', color: '6B2190', fill: 'F1E1FA' },
};
export type StyleName = keyof typeof STYLES;

export const STYLE_INDEX = Object.fromEntries(Object.keys(STYLES).map((name, index) => [name, index])) as Record<
  StyleName,
  number
>;

/** Excel reserves the first two fills. */
const RESERVED_FILLS = ['none', 'gray125'].map((pattern) => `<fill><patternFill patternType="${pattern}"/></fill>`);
const THOUSANDS_FORMAT = 3;

function listOf(name: string, items: string[]): string {
  return `<${name} count="${items.length}">${items.join('')}</${name}>`;
}

export function stylesXml(): string {
  const styles = Object.values(STYLES);
  const fonts = styles.map(
    ({ font = '', color = '000000' }) =>
      `<font>${font}<sz val="11"/><color rgb="FF${color}"/><name val="Calibri"/></font>`,
  );
  const fills = styles.map(
    ({ fill = 'FFFFFF' }) => `<fill><patternFill patternType="solid"><fgColor rgb="FF${fill}"/></patternFill></fill>`,
  );
  const formats = styles.map(({ fill, isCount, wraps }, index) => {
    const ids = `numFmtId="${isCount ? THOUSANDS_FORMAT : 0}" fontId="${index}" fillId="${fill ? index + RESERVED_FILLS.length : 0}"`;
    // The quote prefix keeps text from turning into a formula or a number when someone edits the cell.
    const prefix = isCount || index === STYLE_INDEX.blank ? '' : ' quotePrefix="1"';
    const applies = 'applyNumberFormat="1" applyFont="1" applyFill="1" applyAlignment="1"';
    return `<xf ${ids} borderId="0" xfId="0"${prefix} ${applies}><alignment vertical="top" wrapText="${wraps ? 1 : 0}"/></xf>`;
  });
  return [
    `<styleSheet xmlns="${SPREADSHEET_NAMESPACE}">`,
    listOf('fonts', fonts),
    listOf('fills', [...RESERVED_FILLS, ...fills]),
    listOf('borders', ['<border><left/><right/><top/><bottom/><diagonal/></border>']),
    listOf('cellStyleXfs', ['<xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>']),
    listOf('cellXfs', formats),
    listOf('cellStyles', ['<cellStyle name="Normal" xfId="0" builtinId="0"/>']),
    '</styleSheet>',
  ].join('');
}
