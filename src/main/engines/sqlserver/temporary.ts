import { TieoutError } from '../../../shared/failure.ts';
import type { TemporaryTables } from '../contract.ts';
import { readByName } from '../standard-sql.ts';
import { declareQuery, describeQuery, modernType, type DescribedColumn } from './describe.ts';
import { quoteName, textLiteral } from './values.ts';

const MOST_COLUMNS = 1024;
const BUILT_IN_OTHERS = /^(xml|sql_variant|geography|geometry|hierarchyid)$/;

const tableOf = (name: string) => quoteName(`#${name}`);

/**
 * A query with WITH, ORDER BY or OPTION cannot be a derived table, so there is nothing to SELECT INTO from. The table
 * is declared from the query's description instead, and filled by INSERT ... EXEC.
 */
export const temporary: TemporaryTables = {
  async create(run, name, query) {
    const columns = await describeQuery(run, query);
    refuseRepeatedNames(columns);
    const storable = columns.every(({ type }) => type.family !== 'other' || BUILT_IN_OTHERS.test(type.native));
    if (!storable || columns.length > MOST_COLUMNS) return undefined;
    const table = tableOf(name);
    try {
      await run(`CREATE TABLE ${table} (${columns.map(declare).join(', ')})`);
    } catch (error) {
      if (error instanceof TieoutError && ['permission', 'query_failed'].includes(error.code)) return undefined;
      throw error;
    }
    await run(`${declareQuery(query)}\nINSERT INTO ${table} EXEC (@query)`);
    return {
      sql: table,
      kind: 'temporary',
      columns: readByName(
        columns.map((column) => ({ name: column.name, type: column.type })),
        quoteName,
      ),
      primaryKey: [],
      keyEnforced: false,
    };
  },

  async drop(run, name) {
    const table = tableOf(name);
    await run(`IF OBJECT_ID(${textLiteral(`tempdb..${table}`)}) IS NOT NULL DROP TABLE ${table}`);
  },
};

/** Without its own collation, a column would get tempdb's code page and lose characters. */
function declare({ name, type, collation }: DescribedColumn): string {
  const stored = type.native === 'rowversion' ? 'binary(8)' : modernType(type.native);
  const collate = collation && type.family === 'text' ? ` COLLATE ${collation}` : '';
  return `${quoteName(name)} ${stored}${collate} NULL`;
}

function refuseRepeatedNames(columns: DescribedColumn[]): void {
  const names = columns.map(({ name }) => name.toLowerCase());
  const repeated = columns.find(({ name }, index) => names.indexOf(name.toLowerCase()) !== index);
  if (repeated) {
    const message = `The query has more than one column called ${repeated.name}.`;
    throw new TieoutError('invalid_input', message, 'Give each column a name of its own with AS.');
  }
}
