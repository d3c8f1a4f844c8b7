import { z } from 'zod';
import { failureSchema, TieoutError } from '../failure.ts';

export interface Call<Input extends z.ZodType = z.ZodType, Output extends z.ZodType = z.ZodType> {
  input: Input;
  output: Output;
}

export function call<Input extends z.ZodType, Output extends z.ZodType>(
  input: Input,
  output: Output,
): Call<Input, Output> {
  return { input, output };
}

/** The handlers of one feature's calls. */
export type HandlersOf<Calls extends Record<string, Call>> = {
  [Name in keyof Calls]: (
    input: z.output<Calls[Name]['input']>,
  ) => z.input<Calls[Name]['output']> | Promise<z.input<Calls[Name]['output']>>;
};

/** How a call ends, on the wire. Errors travel as data, since neither transport keeps their class. */
export const replySchema = z.union([
  z.strictObject({ failure: failureSchema }),
  z.strictObject({ value: z.unknown().optional() }),
]);
export type Reply = z.infer<typeof replySchema>;

/** Validates what arrived from the other end of the bridge. */
export function received<Schema extends z.ZodType>(schema: Schema, value: unknown, what: string): z.output<Schema> {
  const parsed = schema.safeParse(value);
  if (parsed.success) return parsed.data;
  const problems = parsed.error.issues
    .slice(0, 3)
    .map(({ path, message }) => [path.join('.'), message].join(' ').trim());
  throw new TieoutError('invalid_input', `${what} is not valid: ${problems.join('; ')}.`);
}
