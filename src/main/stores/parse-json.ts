import type { z } from 'zod';
import { TOO_DEEP, faultOfJson, isTooDeep } from '../formats/json-text.ts';

const MOST_ISSUES = 3;

/** Parses JSON that someone may have edited. The problem names its line, and never quotes the text, which may be secret. */
export function parseJson(text: string, toError: (problem: string) => Error): unknown {
  const json = text.replace(/^\uFEFF/, '');
  if (isTooDeep(json)) throw toError(`it ${TOO_DEEP}`);
  try {
    return JSON.parse(json);
  } catch {
    if (json.trim() === '') throw toError('it is empty');
    const { line, column, endsEarly } = faultOfJson(json);
    const place = `line ${line}, column ${column}`;
    if (/^<{7} /m.test(json)) throw toError(`it holds an unresolved merge conflict at ${place}`);
    throw toError(endsEarly ? `it ends too early, at ${place}` : `it is not valid JSON at ${place}`);
  }
}

/** Says where the data departs from its schema, naming a list's entry by its id where it has one. */
export function describeIssues({ issues }: z.ZodError, data: unknown): string {
  const described = issues.slice(0, MOST_ISSUES).map((issue) => {
    let place = '';
    let value = data;
    for (const step of issue.path) {
      value = memberOf(value, step);
      const id = memberOf(value, 'id');
      if (typeof step === 'number') place += `[${step}]${typeof id === 'string' ? ` (${id})` : ''}`;
      else place += `${place && '.'}${String(step)}`;
    }
    if (value === undefined) return `${place} is missing`;
    return `${place || 'at the top level'}: ${issue.message.replace(/^Invalid (input|option): /, '')}`;
  });
  if (issues.length > MOST_ISSUES) described.push(`and ${issues.length - MOST_ISSUES} more`);
  return described.join('; ');
}

function memberOf(value: unknown, key: PropertyKey): unknown {
  return typeof value === 'object' && value !== null ? Reflect.get(value, key) : undefined;
}
