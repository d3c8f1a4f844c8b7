import { z } from 'zod';
import { settingSchema } from './setting.ts';

export const causeKindSchema = z.enum([
  'whitespace',
  'letter_case',
  'truncated',
  'null_vs_empty',
  'null_vs_value',
  'encoding',
  'unicode_form',
  'leading_zeros',
  'rounded',
  'scaled',
  'time_shift',
  'time_precision',
  'day_month_swap',
  'swapped_columns',
  'unexplained',
]);
export type CauseKind = z.infer<typeof causeKindSchema>;

const cell = z.string().nullable();

/** Why the cells of one column differ, in some of the changed rows. */
export const causeSchema = z.object({
  column: z.string(),
  kind: causeKindSchema,
  rows: z.number(),
  /** The length, the places, the factor, the shift or zone, the unit, or the other column. */
  parameter: z.string().optional(),
  message: z.string(),
  examples: z.array(z.object({ key: z.array(cell), source: cell, target: cell })),
  /** The setting under which these cells would count as equal, where there is one. */
  accept: settingSchema.optional(),
});
export type Cause = z.infer<typeof causeSchema>;

/** What the one-sided rows have in common. */
export const patternSchema = z.object({
  kind: z.enum(['after', 'one_group', 'loaded_twice', 'key_case', 'key_padding', 'key_zeros']),
  only: z.enum(['sourceOnly', 'targetOnly', 'both']),
  column: z.string().optional(),
  parameter: z.string().optional(),
  rows: z.number(),
  message: z.string(),
  accept: settingSchema.optional(),
});
export type Pattern = z.infer<typeof patternSchema>;
