import { z } from 'zod';

export const sideSchema = z.enum(['source', 'target']);
export type Side = z.infer<typeof sideSchema>;
export const SIDES = sideSchema.options;
export type BySide<T> = Record<Side, T>;

export const failureCodeSchema = z.enum([
  'invalid_input',
  'ambiguous_input',
  'refused_statement',
  'limit_exceeded',
  'not_found',
  'secret_needed',
  'sign_in',
  'unreachable',
  'permission',
  'query_failed',
  'connection_lost',
  'timeout',
  'cancelled',
  'storage',
  'newer_version',
  'internal',
]);
export type FailureCode = z.infer<typeof failureCodeSchema>;

/** The one shape in which an error crosses a process boundary or reaches a result. */
export const failureSchema = z.object({
  code: failureCodeSchema,
  message: z.string(),
  remedy: z.string().optional(),
  side: sideSchema.optional(),
});
export type Failure = z.infer<typeof failureSchema>;

export class TieoutError extends Error {
  readonly code: FailureCode;
  readonly remedy: string | undefined;
  readonly side: Side | undefined;

  constructor(code: FailureCode, message: string, remedy?: string, side?: Side) {
    super(message);
    this.name = 'TieoutError';
    this.code = code;
    this.remedy = remedy;
    this.side = side;
  }

  static from({ code, message, remedy, side }: Failure): TieoutError {
    return new TieoutError(code, message, remedy, side);
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function toFailure(error: unknown): Failure {
  if (error instanceof TieoutError) {
    return { code: error.code, message: error.message, remedy: error.remedy, side: error.side };
  }
  const message = messageOf(error);
  if (/ENOSPC|EDQUOT|EFBIG|SQLITE_FULL|No space left|not enough space on the disk|disk is full/i.test(message)) {
    return {
      code: 'storage',
      message: `The disk is full: ${message}`,
      remedy: 'Free some space, or set TIEOUT_HOME to a folder on another disk.',
    };
  }
  return { code: 'internal', message };
}

export function describeFailure({ message, remedy, side }: Failure): string {
  const sentence = remedy && !/[.!?]$/.test(message) ? `${message}.` : message;
  return [side && `On the ${side}:`, sentence, remedy].filter(Boolean).join(' ');
}
