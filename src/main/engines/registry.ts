import { TieoutError } from '../../shared/failure.ts';
import type { Engine } from './contract.ts';
import { postgres } from './postgres/engine.ts';
import { sqlServer } from './sqlserver/engine.ts';
import { databricks } from './databricks/engine.ts';
import { mysql } from './mysql/engine.ts';
import { sqlite } from './sqlite/engine.ts';
import { snowflake } from './snowflake/engine.ts';
import { bigquery } from './bigquery/engine.ts';
import { duckdb } from './duckdb/engine.ts';
import { fileEngine } from './file/engine.ts';

export const ENGINES: readonly Engine[] = [
  postgres,
  sqlServer,
  snowflake,
  bigquery,
  databricks,
  mysql,
  sqlite,
  duckdb,
  fileEngine,
];

export function engineById(id: string): Engine {
  const engine = ENGINES.find(({ info }) => info.id === id);
  if (!engine) throw new TieoutError('invalid_input', `There is no engine called ${id}.`, 'Update Tieout.');
  return engine;
}
