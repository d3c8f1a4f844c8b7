import type { DifferingRow } from '../../../shared/api/rows.ts';
import { TieoutError } from '../../../shared/failure.ts';
import type { MappingResult } from '../../../shared/result.ts';
import type { Engine } from '../../engines/contract.ts';
import { saveExport } from '../save-export.ts';
import { refusal, repairRefusal } from './refusal.ts';
import { RepairStatements } from './statements.ts';

export interface RepairRequest {
  /** The target's. */
  engine: Engine;
  mapping: MappingResult;
  /** The rows to repair, read once for each kind of statement. */
  rows(): AsyncIterable<DifferingRow[]>;
}

export interface RepairCounts {
  inserts: number;
  updates: number;
  deletes: number;
}

/** Deletes come first: to the target's collation, a key that goes may be the same as one that comes. */
const STEPS = [
  { name: 'deletes', kind: 'targetOnly', heading: 'Rows that only the target has' },
  { name: 'updates', kind: 'changed', heading: 'Rows that differ' },
  { name: 'inserts', kind: 'sourceOnly', heading: 'Rows that the target lacks' },
] as const;

/** A line break in a name would end the comment, and what follows it would run. */
function comment(text: string): string {
  return `-- ${text.replace(/[\p{Cc}\u2028\u2029\\]+/gu, ' ')}\n`;
}

function header({ engine, mapping }: RepairRequest): string {
  const untouched = mapping.columns.flatMap(({ source, target, excluded }) =>
    target && (excluded || !source) ? [target.name] : [],
  );
  const lines = [
    `Makes rows of ${mapping.target.name} match the source, as the mapping ${mapping.id} found them.`,
    `Written by Tieout for ${engine.info.label}, in UTF-8. Tieout has not run it.`,
    'Review it, run it with a client that stops at the first error, and compare again.',
    !engine.dialect.transaction && 'This engine has no transactions: statements before an error stay in effect.',
    untouched.length > 0 && `Not compared, so new rows get their defaults: ${untouched.join(', ')}.`,
  ];
  return lines.map((line) => (line ? comment(line) : '')).join('');
}

async function* scriptOf(request: RepairRequest, counts: RepairCounts): AsyncGenerator<string> {
  const { dialect } = request.engine;
  const statements = new RepairStatements(dialect, request.mapping);
  yield header(request);
  if (dialect.transaction) yield `\n${dialect.transaction.begin};\n`;
  for (const { name, kind, heading } of STEPS) {
    if (request.mapping.rows?.[kind] === 0) continue;
    for await (const batch of request.rows()) {
      const rows = batch.filter((row) => row.kind === kind);
      if (rows.length === 0) continue;
      if (counts[name] === 0) yield `\n${comment(heading)}`;
      counts[name] += rows.length;
      yield `${statements[name](rows).join(';\n')};\n`;
    }
  }
  if (counts.inserts + counts.updates + counts.deletes === 0) throw TieoutError.from(refusal('no rows are selected'));
  if (dialect.transaction) yield `\n${dialect.transaction.commit};\n`;
}

/** Writes the script that would make the rows match the source, or says why not and leaves the file alone. */
export async function writeRepairScript(request: RepairRequest, file: string): Promise<RepairCounts> {
  const refused = repairRefusal(request.engine, request.mapping);
  if (refused) throw TieoutError.from(refused);
  const counts = { inserts: 0, updates: 0, deletes: 0 };
  await saveExport(file, scriptOf(request, counts));
  return counts;
}
