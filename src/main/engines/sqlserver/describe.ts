import type { Column } from '../../../shared/column.ts';
import type { RelationColumn, Run } from '../contract.ts';
import { typeOf } from './types.ts';
import { quoteName, textLiteral } from './values.ts';

/** Positions in the result of sp_describe_first_result_set. */
const FIELD = { hidden: 0, name: 2, systemType: 5, collation: 9, userType: 13 };
/** COUNT, MIN and comparisons refuse these types. */
const SUCCESSORS: Record<string, string> = { text: 'varchar(max)', ntext: 'nvarchar(max)', image: 'varbinary(max)' };

export interface DescribedColumn extends Column {
  collation: string | undefined;
}

/** A batch that hands a query's text, unchanged, to a procedure. An argument cannot be an expression. */
export function withQueryText(query: string, call: string): string {
  return `DECLARE @query nvarchar(max) = ${textLiteral(query)};\n${call} @query`;
}

export async function describeQuery(run: Run, query: string): Promise<DescribedColumn[]> {
  const rows = await run(withQueryText(query, 'EXEC sys.sp_describe_first_result_set'));
  return rows
    .filter((row) => row[FIELD.hidden] !== '1')
    .map((row, index) => ({
      name: row[FIELD.name] || `column${index + 1}`,
      // A CLR type is named with its database and schema, or only as a user type.
      type: typeOf((row[FIELD.systemType] ?? row[FIELD.userType] ?? '').replace(/^.*\./, '')),
      collation: row[FIELD.collation] ?? undefined,
    }));
}

export function modernType(native: string): string {
  return Object.hasOwn(SUCCESSORS, native) ? (SUCCESSORS[native] ?? native) : native;
}

export function relationColumn({ name, type, nullable }: Column): RelationColumn {
  const modern = modernType(type.native);
  return {
    name,
    type,
    nullable,
    sql: modern === type.native ? quoteName(name) : `CAST(${quoteName(name)} AS ${modern})`,
  };
}
