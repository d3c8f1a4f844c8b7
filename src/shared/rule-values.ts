import Big from 'big.js';
import type { RuleValue, ScalarType } from './rule.ts';

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,3})?$/i;
const MOMENT = /^(\d{4}-\d\d-\d\d)(?:[ T]((?:[01]\d|2[0-3]):[0-5]\d)(:[0-5]\d(?:\.\d{1,9})?)?Z?)?$/;

/** Exact digits without an exponent; undefined for what is no number. */
export function plainNumber(value: RuleValue): string | undefined {
  const text = String(value).trim();
  return NUMBER.test(text) ? new Big(text.replace(/^\+/, '')).plus(0).toFixed() : undefined;
}

/** `2024-01-31` or `2024-01-31 09:05:00`; undefined for any other spelling, or a day that does not exist. */
export function plainMoment(value: RuleValue): string | undefined {
  const [, date, clock, seconds = ':00'] = MOMENT.exec(String(value).trim()) ?? [];
  if (!date || !new Date(date).toJSON()?.startsWith(date)) return undefined;
  return clock ? `${date} ${clock}${seconds}` : date;
}

export function plainBoolean(value: RuleValue): string | undefined {
  const text = String(value).trim();
  return /^(true|1)$/i.test(text) ? '1' : /^(false|0)$/i.test(text) ? '0' : undefined;
}

/** A parameter's value as plain text; undefined where it is not of that type. */
export function plainValue(value: RuleValue, type: ScalarType): string | undefined {
  switch (type) {
    case 'int':
      return plainNumber(value)?.match(/^-?\d+$/)?.[0];
    case 'number':
      return plainNumber(value);
    case 'boolean':
      return plainBoolean(value);
    case 'date':
      return plainMoment(value);
    default:
      return String(value);
  }
}

export function typeOfValue(value: RuleValue): ScalarType {
  return typeof value === 'number' ? 'number' : typeof value === 'boolean' ? 'boolean' : 'string';
}

/** The whole rows that `10` or `2.5%` of a total stands for; undefined for any other text. */
export function rowsIn(amount: string | number, total: number): number | undefined {
  const [, rows, percent] = /^\s*(?:(\d{1,15})|(\d+\.?\d*|\.\d+)\s*%)\s*$/.exec(String(amount)) ?? [];
  if (rows) return Number(rows);
  return percent ? new Big(percent).times(total).div(100).round(0, Big.roundDown).toNumber() : undefined;
}
