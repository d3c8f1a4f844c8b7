import { describeFailure, toFailure } from '../../../shared/failure.ts';
import { RESULT_VERSION, type Status } from '../../../shared/result.ts';
import { printJson, tell, type Styled } from './terminal.ts';

export const EXIT_CODES = { pass: 0, warn: 0, fail: 1, error: 2 } as const satisfies Record<Status, number>;

const COLOURS = { pass: 'green', warn: 'yellow', fail: 'red', error: 'magenta' } as const;

export function badge(status: Status): Styled {
  return { text: status.toUpperCase().padEnd(6), style: ['bold', COLOURS[status]] };
}

/** Ends a command that has no result to show, and returns the exit code. */
export function reportFailure(error: unknown, asJson: boolean): number {
  const failure = toFailure(error);
  tell([badge('error'), describeFailure(failure)]);
  if (asJson) printJson({ version: RESULT_VERSION, status: 'error', mappings: [], error: failure });
  return EXIT_CODES.error;
}
