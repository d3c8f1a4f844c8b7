import type { ColumnType } from '../../../shared/column.ts';
import type { Dialect } from '../../engines/dialect.ts';
import type { RepairColumn } from './columns.ts';

const TEXT: ColumnType = { family: 'text', native: 'text' };

/** Whether `keyCondition` is sure to find the row, however the target spells the value. */
export function canAddress({ pushdown }: Dialect, { form, source, target: { type } }: RepairColumn): boolean {
  if (form === 'float' || form === 'json' || type.family === 'untyped') return false;
  if (type.family === 'text' || type.family === 'other') {
    if (form !== 'text' && form !== 'uuid') return false;
    return pushdown ? pushdown.canonical('', type) !== undefined : !source.type.padded;
  }
  // An engine with no canonical text keeps a date or a boolean in whatever way it was typed.
  return pushdown !== undefined || form === 'number' || form === 'binary';
}

/** A condition that holds for exactly this text, whatever the column's collation takes for equal. */
function sameText(dialect: Dialect, { source, target }: RepairColumn, text: string): string {
  const { pushdown, quoteName, textLiteral } = dialect;
  const name = quoteName(target.name);
  const literal = textLiteral(text);
  // A function's result has no collation of its own.
  if (!pushdown) return `${name} = ${literal} AND COALESCE(${name}, '') = ${literal}`;
  const isPadded = source.type.padded || target.type.padded;
  const exact = (value: string, type: ColumnType) => {
    const canonical = pushdown.canonical(value, type) ?? value;
    return pushdown.valueKey(isPadded ? pushdown.trimSpacesAtEnd(canonical) : canonical);
  };
  const same = `${exact(name, target.type)} = ${exact(literal, TEXT)}`;
  // The plain comparison lets the engine use its index, but would miss a value with more padding.
  const mayHavePadding = source.type.padded && !target.type.padded;
  return mayHavePadding || target.type.family === 'other' ? same : `${name} = ${literal} AND ${same}`;
}

/** `value` is the target's own. */
export function keyCondition(
  dialect: Dialect,
  column: RepairColumn,
  value: string | null,
  literal: () => string,
): string {
  const { name, type } = column.target;
  const quoted = dialect.quoteName(name);
  if (value === null) return `${quoted} IS NULL`;
  if (type.family !== 'text' && type.family !== 'other') return `${quoted} = ${literal()}`;
  if (column.form === 'uuid') return `LOWER(${quoted}) = ${dialect.textLiteral(value.toLowerCase())}`;
  return sameText(dialect, column, value);
}
