import { z } from 'zod';

/** How to read a data file. What is left out is detected; what is detected is reported in the same shape. */
export const fileOptionsSchema = z.strictObject({
  encoding: z.string().optional(),
  separator: z.string().optional(),
  /** The line, or the row of a sheet, that holds the column names; the first is 1. */
  headerRow: z.int().min(1).optional(),
  sheet: z.string().optional(),
  decimal: z.enum(['.', ',']).optional(),
  dateOrder: z.enum(['dmy', 'mdy', 'ymd']).optional(),
  /** A cell with exactly this text is NULL, as an empty unquoted cell always is. */
  nullText: z.string().optional(),
});
export type FileOptions = z.infer<typeof fileOptionsSchema>;
