import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { statementSchema, type Statement } from '../../../shared/result.ts';

export const STATEMENT_LOG = 'statements.jsonl';

/** One JSON object a line. */
export function appendStatement(runFolder: string, statement: Statement): void {
  appendFileSync(join(runFolder, STATEMENT_LOG), `${JSON.stringify(statement)}\n`, { mode: 0o600 });
}

/** A run that was killed may have left half a line, which the next statement must not be joined to. */
export function reopenStatementLog(runFolder: string): void {
  appendFileSync(join(runFolder, STATEMENT_LOG), '\n', { mode: 0o600 });
}

export function readStatements(runFolder: string): Statement[] {
  const file = join(runFolder, STATEMENT_LOG);
  if (!existsSync(file)) return [];
  return readFileSync(file, 'utf8')
    .split('\n')
    .flatMap((line) => {
      try {
        return [statementSchema.parse(JSON.parse(line))];
      } catch {
        return [];
      }
    });
}
