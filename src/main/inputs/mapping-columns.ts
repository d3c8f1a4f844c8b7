import { SIDES, TieoutError } from '../../shared/failure.ts';
import {
  mappingSchema,
  modeSchema,
  objectTypeSchema,
  strategySchema,
  type Mapping,
  type MappingSide,
} from '../../shared/project.ts';
import { decimalTextSchema } from '../../shared/setting.ts';

export const STANDARD_COLUMNS = [
  'mapping_id',
  'source_name',
  'source_object_type',
  'target_name',
  'target_object_type',
  'validation_mode',
  'where_clause',
  'exclude_columns',
] as const;
export const EXTRA_COLUMNS = [
  'key_columns',
  'source_where',
  'target_where',
  'column_pairs',
  'tolerance',
  'group_by',
  'strategy',
  'options',
] as const;
export type MappingColumn = (typeof STANDARD_COLUMNS)[number] | (typeof EXTRA_COLUMNS)[number];
/** Blank cells are left out. */
export type MappingCells = Partial<Record<MappingColumn, string>>;

const OTHER_NAMES: Partial<Record<MappingColumn, string[]>> = {
  validation_mode: ['mode'],
  where_clause: ['where', 'filter'],
  exclude_columns: ['exclude', 'excluded_columns'],
  key_columns: ['key', 'keys', 'key_column', 'primary_key', 'primary_keys'],
  source_where: ['source_where_clause', 'source_filter'],
  target_where: ['target_where_clause', 'target_filter'],
  column_pairs: ['column_map', 'column_mapping', 'column_mappings'],
};
const squeeze = (name: string) => name.toLowerCase().replace(/[\s_-]/g, '');
const COLUMNS_BY_NAME = new Map(
  [...STANDARD_COLUMNS, ...EXTRA_COLUMNS].flatMap((column) =>
    [column, ...(OTHER_NAMES[column] ?? [])].map((name) => [squeeze(name), column] as const),
  ),
);

export function columnNamed(header: string): MappingColumn | undefined {
  return COLUMNS_BY_NAME.get(squeeze(header));
}

/** What has no column of its own travels as JSON in `options`. */
const sideOptionsSchema = mappingSchema.shape.source.pick({ feed: true, file: true }).optional();
const optionsSchema = mappingSchema
  .pick({ settings: true, rules: true, review: true })
  .extend({ source: sideOptionsSchema, target: sideOptionsSchema });

/** `place` starts a sentence, as in "Line 4 of mappings.csv". */
export function mappingOfCells(cells: MappingCells, id: string, place: string): Mapping {
  const invalid = (column: MappingColumn, remedy: string) =>
    new TieoutError('invalid_input', `${place} has "${cells[column]?.slice(0, 80)}" as its ${column}.`, remedy);

  function choice<Choice extends string>(column: MappingColumn, choices: readonly Choice[]): Choice | undefined {
    const chosen = choices.find((candidate) => candidate === cells[column]?.toLowerCase());
    if (chosen || cells[column] === undefined) return chosen;
    throw invalid(column, `Use one of ${choices.join(', ')}, or leave it blank.`);
  }

  function options() {
    try {
      return optionsSchema.parse(JSON.parse(cells.options ?? '{}'));
    } catch {
      throw invalid('options', 'Leave it as Tieout exported it, or blank.');
    }
  }

  const { source: sourceOptions, target: targetOptions, ...otherOptions } = options();
  const [source, target] = SIDES.map((side): MappingSide => {
    const name = cells[`${side}_name`];
    if (!name)
      throw new TieoutError('invalid_input', `${place} has no ${side}_name.`, 'Fill it in, or remove the row.');
    const type = choice(`${side}_object_type`, objectTypeSchema.options);
    return withoutBlanks({ name, type, where: cells[`${side}_where`] });
  }) as [MappingSide, MappingSide];

  // "1,000" stays an error: it could be a thousand.
  const tolerance = cells.tolerance?.replace(/^(0|\d+(?!,\d{3}$)),(\d+)$/, '$1.$2');
  if (tolerance !== undefined && !decimalTextSchema.safeParse(tolerance).success) {
    throw invalid('tolerance', 'Use a number that is not negative, such as 0.01.');
  }
  const columns = splitList(cells.column_pairs)?.map((pair) => {
    const [from, to, ...more] = (pair.match(/(?:"[^"]*"|[^=])+/g) ?? []).map(unquote);
    if (from && to && more.length === 0) return { source: from, target: to };
    throw invalid('column_pairs', 'Write pairs as source_column=target_column, with commas between them.');
  });
  return withoutBlanks({
    id,
    source: { ...source, ...sourceOptions },
    target: { ...target, ...targetOptions },
    mode: choice('validation_mode', modeSchema.options),
    strategy: choice('strategy', strategySchema.options),
    where: cells.where_clause,
    key: splitList(cells.key_columns)?.map(unquote),
    exclude: splitList(cells.exclude_columns)?.map(unquote),
    columns,
    groupBy: splitList(cells.group_by)?.map(unquote),
    tolerance,
    ...otherOptions,
  });
}

export function cellsOfMapping(mapping: Mapping): MappingCells {
  const { source, target, settings, rules, review } = mapping;
  const sideOptions = ({ feed, file }: MappingSide) => (feed || file ? { feed, file } : undefined);
  const options = JSON.stringify({
    settings: settings?.length ? settings : undefined,
    rules,
    review,
    source: sideOptions(source),
    target: sideOptions(target),
  });
  const list = (names: string[] | undefined) => names?.map(quote).join(',');
  return {
    mapping_id: mapping.id,
    source_name: source.name,
    source_object_type: source.type,
    target_name: target.name,
    target_object_type: target.type,
    validation_mode: mapping.mode,
    where_clause: mapping.where,
    exclude_columns: list(mapping.exclude),
    key_columns: list(mapping.key),
    source_where: source.where,
    target_where: target.where,
    column_pairs: mapping.columns?.map((pair) => `${quote(pair.source)}=${quote(pair.target)}`).join(','),
    tolerance: mapping.tolerance,
    group_by: list(mapping.groupBy),
    strategy: mapping.strategy,
    options: options === '{}' ? undefined : options,
  };
}

/** Splits at commas, semicolons, bars and line ends outside double quotes. */
function splitList(text: string | undefined): string[] | undefined {
  const items = text?.match(/(?:"[^"]*"|[^,;|\r\n])+/g)?.filter((item) => item.trim() !== '');
  return items?.length ? items : undefined;
}

function quote(name: string): string {
  return /[,;|="\r\n]|^\s|\s$/.test(name) ? `"${name.replaceAll('"', '""')}"` : name;
}

function unquote(item: string): string {
  const name = item.trim();
  return /^".*"$/s.test(name) ? name.slice(1, -1).replaceAll('""', '"') : name;
}

function withoutBlanks<Value extends object>(value: Value): Value {
  return Object.fromEntries(Object.entries(value).filter(([, field]) => field !== undefined)) as Value;
}
