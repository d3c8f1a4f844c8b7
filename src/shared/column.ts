import { z } from 'zod';

/**
 * `json` also covers arrays, maps and structs. `other` is compared as the engine's own text.
 * `untyped` is a cell of a file, or of a column with no declared type: it is read as the other side's type.
 */
export const familySchema = z.enum([
  'integer',
  'decimal',
  'float',
  'boolean',
  'text',
  'date',
  'time',
  'timestamp',
  'uuid',
  'json',
  'binary',
  'other',
  'untyped',
]);
export type Family = z.infer<typeof familySchema>;

export const columnTypeSchema = z.object({
  family: familySchema,
  /** As the engine spells it, such as `numeric(12,2)`. */
  native: z.string(),
  /** Decimal digits in all, for integers too (10 for 32 bits). Absent when unbounded or unknown. */
  precision: z.number().optional(),
  /** Digits after the point: of a decimal, or of the seconds of a time or timestamp. */
  scale: z.number().optional(),
  /** Most characters of a text or bytes of a binary. Absent when unbounded or unknown. */
  length: z.number().optional(),
  /** Fixed-width CHAR. */
  padded: z.boolean().optional(),
  /** A timestamp that is an instant. */
  zoned: z.boolean().optional(),
  /** A 32-bit float. */
  single: z.boolean().optional(),
});
export type ColumnType = z.infer<typeof columnTypeSchema>;

export const columnSchema = z.object({
  name: z.string(),
  type: columnTypeSchema,
  /** Absent where the engine cannot tell, as for most views and queries. */
  nullable: z.boolean().optional(),
});
export type Column = z.infer<typeof columnSchema>;
