import { z } from 'zod';
import { columnSchema } from '../column.ts';
import { namespaceSchema } from '../connection.ts';
import { failureSchema, sideSchema } from '../failure.ts';
import { fileOptionsSchema } from '../file-options.ts';
import { mappingSchema, unmappedSchema } from '../project.ts';
import { call } from './declare.ts';

const descriptionSchema = z.union([
  z.object({
    columns: z.array(columnSchema),
    primaryKey: z.array(z.string()),
    /** For a data file: how it was read. */
    file: fileOptionsSchema.optional(),
  }),
  z.object({ failure: failureSchema }),
]);
/** What one side of a mapping is on its connection, or why that cannot be told. */
export type Description = z.infer<typeof descriptionSchema>;

const connectionsSchema = z.object({ source: z.string(), target: z.string(), baseFolder: z.string() });
const mappingsSchema = z.array(mappingSchema);

const refusalSchema = z.object({
  mappingId: z.string(),
  field: z.enum(['name', 'where', 'feed', 'settings']),
  failure: failureSchema,
});
export type Refusal = z.infer<typeof refusalSchema>;

export const mappingCalls = {
  'mappings/import': call(z.object({ path: z.string(), baseFolder: z.string() }), mappingsSchema),
  'mappings/export': call(z.object({ path: z.string(), baseFolder: z.string(), mappings: mappingsSchema }), z.void()),
  /** Cells copied from a spreadsheet: whole mappings where they have a mapping file's layout. */
  'mappings/readPasted': call(
    z.object({ text: z.string() }),
    z.union([z.object({ mappings: mappingsSchema }), z.object({ cells: z.array(z.array(z.string())) })]),
  ),
  /** The SQL that a run would refuse. It connects nowhere. */
  'mappings/refusals': call(connectionsSchema.extend({ mappings: mappingsSchema }), z.array(refusalSchema)),
  /** One description for each mapping, in order. It runs none of their queries. */
  'mappings/describe': call(
    z.object({ connection: z.string(), baseFolder: z.string(), side: sideSchema, mappings: mappingsSchema }),
    z.array(descriptionSchema),
  ),
  /** The sheets of the workbook that a side names; none for anything else. */
  'mappings/sheets': call(
    z.object({ connection: z.string(), baseFolder: z.string(), name: z.string() }),
    z.array(z.string()),
  ),
  'mappings/autoMap': call(
    connectionsSchema.extend({ namespaces: z.object({ source: namespaceSchema, target: namespaceSchema }) }),
    z.object({ mappings: mappingsSchema, unmapped: unmappedSchema }),
  ),
  'mappings/cancelAutoMap': call(z.void(), z.void()),
  /** Column pairs and a verified key for one pair of tables. */
  'mappings/suggest': call(
    connectionsSchema.extend({ mapping: mappingSchema }),
    mappingSchema.pick({ key: true, columns: true, review: true }),
  ),
};

export const mappingEvents = {
  'mappings/autoMapProgress': z.object({ done: z.number(), total: z.number() }),
};
