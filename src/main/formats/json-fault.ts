import { messageOf } from '../../shared/failure.ts';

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
