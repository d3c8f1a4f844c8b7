import type Database from 'better-sqlite3';
import type { RuleTrendPoint } from '../../../shared/api/history.ts';

type Row = Omit<RuleTrendPoint, 'passed' | 'failed'> & { passed: number | null; failed: number | null };

/** Reads the rules' outcomes out of the stored results, for the runs that `condition` picks. Oldest first. */
export function readRuleTrends(database: Database.Database, condition: string, values: object): RuleTrendPoint[] {
  const picked = `SELECT id AS run, started_at, rowid AS position FROM runs WHERE ${condition}`;
  return database
    .prepare<object, Row>(
      `SELECT run AS runId, started_at AS startedAt, mapping_id AS mappingId, value ->> '$.status' AS status,
              value ->> '$.rule.name' AS rule, value ->> '$.rule.side' AS side,
              value ->> '$.rule.passed' AS passed, value ->> '$.rule.failed' AS failed
       FROM (${picked}) JOIN results ON run_id = run AND instr(result, '"rule":{') > 0, json_each(result, '$.checks')
       WHERE value ->> '$.kind' = 'rule' ORDER BY started_at, position, mapping_id, key`,
    )
    .all(values)
    .map((point) => ({ ...point, passed: point.passed ?? undefined, failed: point.failed ?? undefined }));
}
