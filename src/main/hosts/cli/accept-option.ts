import { TieoutError } from '../../../shared/failure.ts';
import { settingSchema, type Setting } from '../../../shared/setting.ts';
import { describeIssues, parseJson } from '../../stores/parse-json.ts';

const KINDS = settingSchema.options.map((option) => option.shape.kind.value);
const FORM = new RegExp(`^(?:(.+?):)??(?:(source|target)\\.)?(${KINDS.join('|')})(?:=(.*))?$`, 's');

/** Reads `[COLUMN:][SIDE.]KIND[=VALUE]`, or a setting in JSON as a project holds it. */
export function parseAccept(text: string): Setting {
  const invalid = (problem: string) =>
    new TieoutError(
      'invalid_input',
      `--accept ${text} cannot be read: ${problem}.`,
      'Write it like trim, email:ignore_case, price:round=2, created_at:target.zone=+05:00 or ok:source.value_map=Y=1,N=0.',
    );
  const data = text.trimStart().startsWith('{') ? parseJson(text, invalid) : fieldsOf(text);
  if (!data) throw invalid(`it names none of ${KINDS.join(', ')}`);
  const parsed = settingSchema.safeParse(data);
  if (!parsed.success) throw invalid(describeIssues(parsed.error, data));
  return parsed.data;
}

function fieldsOf(text: string): object | undefined {
  const [, column, side, kind, value] = FORM.exec(text.trim()) ?? [];
  if (!kind) return undefined;
  return { kind, ...(column && { column }), ...(side && { side }), ...(value && parametersOf(kind, value)) };
}

function parametersOf(kind: string, value: string): object {
  switch (kind) {
    case 'round':
      return { places: /^\d+$/.test(value) ? Number(value) : value };
    case 'tolerance':
      return { amount: value };
    case 'relative_tolerance':
      return { share: value };
    case 'time_precision':
      return value.endsWith(',rounded') ? { unit: value.replace(/,rounded$/, ''), rounded: true } : { unit: value };
    case 'zone':
      return { zone: value };
    case 'value_map':
      return { values: value.split(',').map(valuePairOf) };
    case 'expression':
      return { sql: value };
    default:
      return { value };
  }
}

function valuePairOf(pair: string): object {
  const [, ...parts] = /^([^=]*)=(.*)$/s.exec(pair) ?? [];
  const [from, to] = parts.map((part) => (part === 'NULL' ? null : part));
  return { from, to };
}

/** The inverse of `parseAccept`. */
export function formatAccept(setting: Setting): string {
  const side = 'side' in setting && setting.side ? `${setting.side}.` : '';
  const start = `${setting.column === undefined ? '' : `${setting.column}:`}${side}${setting.kind}`;
  switch (setting.kind) {
    case 'round':
      return `${start}=${setting.places}`;
    case 'tolerance':
      return `${start}=${setting.amount}`;
    case 'relative_tolerance':
      return `${start}=${setting.share}`;
    case 'time_precision':
      return `${start}=${setting.unit}${setting.rounded ? ',rounded' : ''}`;
    case 'zone':
      return `${start}=${setting.zone}`;
    case 'expression':
      return `${start}=${setting.sql}`;
    case 'value_map': {
      const texts = setting.values.flatMap(({ from, to }) => [from, to]);
      if (texts.some((text) => text !== null && /[,=]|^NULL$|\s$/.test(text))) return JSON.stringify(setting);
      return `${start}=${setting.values.map(({ from, to }) => `${from ?? 'NULL'}=${to ?? 'NULL'}`).join(',')}`;
    }
    default:
      return start;
  }
}
