import { messageOf } from '../../shared/failure.ts';
import { LIMITS } from '../../shared/limits.ts';

export const TOO_DEEP = `is nested deeper than ${LIMITS.nesting} levels, which is the limit`;

/** To be asked before parsing, which takes memory for every level. */
export function isTooDeep(json: string): boolean {
  let depth = 0;
  let inString = false;
  for (let at = 0; at < json.length && depth <= LIMITS.nesting; at++) {
    const character = json[at];
    if (character === '"') inString = !inString;
    else if (inString) at += character === '\\' ? 1 : 0;
    else if (character === '[' || character === '{') depth++;
    else if (character === ']' || character === '}') depth--;
  }
  return depth > LIMITS.nesting;
}

/** Where text that is not JSON goes wrong. V8's own message quotes the text, which may be secret, and names no line. */
export function faultOfJson(json: string): { line: number; column: number; endsEarly: boolean } {
  const lines = json.slice(0, lengthOfSoundStart(json)).split(/\r\n?|\n/);
  return { line: lines.length, column: (lines.at(-1) ?? '').length + 1, endsEarly: isSoundSoFar(json) };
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
