import type { z } from 'zod';
import { messageOf } from '../../shared/failure.ts';

const MOST_ISSUES = 3;

/** Parses JSON that someone may have edited. The problem names its line, and never quotes the text, which may be secret. */
export function parseJson(text: string, toError: (problem: string) => Error): unknown {
  const json = text.replace(/^\uFEFF/, '');
  try {
    return JSON.parse(json);
  } catch {
    if (json.trim() === '') throw toError('it is empty');
    const lines = json.slice(0, lengthOfSoundStart(json)).split(/\r\n?|\n/);
    const place = `line ${lines.length}, column ${(lines.at(-1) ?? '').length + 1}`;
    if (/^<{7} /m.test(json)) throw toError(`it holds an unresolved merge conflict at ${place}`);
    throw toError(isSoundSoFar(json) ? `it ends too early, at ${place}` : `it is not valid JSON at ${place}`);
  }
}

/** V8 gives no position for an unexpected token, so the place is found by halving. */
function lengthOfSoundStart(json: string): number {
  let sound = 0;
  let unsound = json.length + 1;
  while (unsound - sound > 1) {
    const middle = Math.floor((sound + unsound) / 2);
    if (isSoundSoFar(json.slice(0, middle))) sound = middle;
    else unsound = middle;
  }
  return sound;
}

function isSoundSoFar(start: string): boolean {
  try {
    JSON.parse(start);
    return true;
  } catch (error) {
    const message = messageOf(error);
    const position = / in JSON at position (\d+)/.exec(message)?.[1];
    return message.startsWith('Unexpected end of JSON') || Number(position) >= start.length;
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
