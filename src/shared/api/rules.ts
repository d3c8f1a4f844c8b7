import { z } from 'zod';
import { mappingSchema } from '../project.ts';
import { checkSchema } from '../result.ts';
import { ruleSchema } from '../rule.ts';
import { call } from './declare.ts';
import { exportNotesSchema } from './history.ts';

/** `file` may be relative to `baseFolder`, as in a project. */
const librarySchema = z.object({ file: z.string(), baseFolder: z.string() });
const rulesSchema = z.array(ruleSchema);

/** A file of failing or quarantined rows: of a recorded run, or without one, of the latest try. */
const ruleRowsSchema = z.object({ runId: z.string().optional(), rowsFile: z.string().regex(/^[\w-][\w.-]*$/) });
export type RuleRowsRef = z.infer<typeof ruleRowsSchema>;

const ruleRowsPageSchema = z.object({
  columns: z.array(z.string()),
  total: z.number(),
  rows: z.array(z.array(z.string().nullable())),
});
export type RuleRowsPage = z.infer<typeof ruleRowsPageSchema>;

export const ruleCalls = {
  'rules/read': call(librarySchema, rulesSchema),
  /** Opens a library, or creates it where asked. Gives its path as the project keeps it. */
  'rules/attach': call(librarySchema.extend({ create: z.boolean() }), z.string()),
  /** A change with a name replaces or removes that rule; one without adds a rule. All are saved, or none. */
  'rules/change': call(
    librarySchema.extend({ changes: z.array(z.object({ name: z.string().optional(), rule: ruleSchema.optional() })) }),
    rulesSchema,
  ),
  /** Runs one rule on one mapping, outside the history. A later try cancels it. */
  'rules/try': call(
    z.object({
      source: z.string(),
      target: z.string(),
      baseFolder: z.string(),
      timeoutSeconds: z.number().positive().optional(),
      mapping: mappingSchema,
      rule: ruleSchema,
    }),
    z.array(checkSchema),
  ),
  'rules/cancel-try': call(z.void(), z.void()),
  'rules/rows': call(
    ruleRowsSchema.extend({
      offset: z.int().min(0),
      limit: z.int().min(1).max(1000),
      sort: z.object({ column: z.int().min(0), descending: z.boolean() }).optional(),
    }),
    ruleRowsPageSchema,
  ),
  'rules/export-rows': call(ruleRowsSchema.extend({ path: z.string() }), exportNotesSchema),
  'rules/from-lakeflow': call(z.object({ text: z.string() }), rulesSchema),
  'rules/to-lakeflow': call(z.object({ rules: rulesSchema }), exportNotesSchema.extend({ text: z.string() })),
};
