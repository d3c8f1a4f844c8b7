import { randomUUID } from 'node:crypto';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { DifferingRows } from '../../../shared/result.ts';
import { localDialect, type Workspace } from '../../engines/local/workspace.ts';
import type { Pair } from '../pair.ts';
import { DIFFERENCES } from './judge.ts';

/** Without a key, the first few columns order the rows. */
const MOST_SORT_COLUMNS = 6;

function orderOf(pairs: readonly Pair[]): string {
  const keys = pairs.filter(({ key }) => key);
  const terms = (keys.length > 0 ? keys : pairs).slice(0, MOST_SORT_COLUMNS).flatMap(({ index, form }) => {
    const value = `coalesce(s${index}, t${index})`;
    return form === 'number' || form === 'float' ? [`TRY_CAST(${value} AS DOUBLE)`, value] : [value];
  });
  return [...terms, 'kind', `hash(${pairs.map(({ index }) => `s${index}, t${index}`).join(', ')})`].join(', ');
}

/** Writes every differing row in the format of `differingRowsSchema`. */
export async function saveDifferences(
  workspace: Workspace,
  pairs: readonly Pair[],
  rows: number,
  rowsFolder: string,
  causeIndexes: ReadonlyMap<number, string>,
): Promise<DifferingRows> {
  const file = `${randomUUID()}.parquet`;
  const path = join(rowsFolder, file);
  const cells = pairs.map(
    ({ index }) =>
      `s${index}, t${index}, d${index}, CAST(${causeIndexes.get(index) ?? 'NULL'} AS INTEGER) AS x${index}`,
  );
  const sorted = `SELECT kind, ${cells.join(', ')} FROM ${DIFFERENCES} ORDER BY ${orderOf(pairs)}`;
  // Small row groups make a jump to any page cheap; too many would make the file's footer slow.
  const options = `FORMAT parquet, ROW_GROUP_SIZE ${Math.max(2048, Math.ceil(rows / 500))}`;
  try {
    await workspace.query(
      `COPY (SELECT row_number() OVER () - 1 AS seq, * FROM (${sorted})) TO ${localDialect.textLiteral(path)} (${options})`,
    );
  } catch (error) {
    await rm(path, { force: true });
    throw error;
  }
  return { file, columns: pairs.map(({ name, form, key }) => ({ name, form, key })) };
}
