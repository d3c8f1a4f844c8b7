import { randomBytes } from 'node:crypto';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Row } from '../../src/main/engines/contract.ts';
import { queryDuckdb, queryServer, querySqlite } from './clients.ts';
import type { ServerEngine } from './servers.ts';

export type RealEngine = ServerEngine | 'sqlite' | 'duckdb';

export interface TestDatabase {
  url: string;
  /** The database's name on its server, or its file. */
  name: string;
  /** Runs statements on a new connection, and returns the last one's rows as text. */
  run(sql: string): Promise<Row[]>;
  drop(): Promise<void>;
}

export const SERVER_VARIABLES = { postgres: 'TIEOUT_TEST_POSTGRES', mysql: 'TIEOUT_TEST_MYSQL' } as const;

export function serverUrl(engine: ServerEngine): string {
  const url = process.env[SERVER_VARIABLES[engine]];
  if (!url) throw new Error(`There is no ${engine} server: test/rigs/global-setup.ts did not run, or says why above.`);
  return url;
}

async function createOnServer(engine: ServerEngine, server: string): Promise<TestDatabase> {
  const name = `test_${randomBytes(6).toString('hex')}`;
  const url = `${server}/${name}`;
  await queryServer(server, `CREATE DATABASE ${name}`);
  const drop = async () => {
    await queryServer(server, `DROP DATABASE IF EXISTS ${name}${engine === 'postgres' ? ' WITH (FORCE)' : ''}`);
  };
  return { url, name, run: (sql) => queryServer(url, sql), drop };
}

async function createInFile(engine: 'sqlite' | 'duckdb'): Promise<TestDatabase> {
  const folder = await mkdtemp(join(process.env.TIEOUT_TEST_FOLDER ?? tmpdir(), `tieout-${engine}-`));
  const name = join(folder, `data.${engine}`);
  const run = (sql: string) => (engine === 'sqlite' ? querySqlite : queryDuckdb)(name, sql);
  await run(engine === 'sqlite' ? 'VACUUM' : 'CHECKPOINT');
  return { url: `${engine}:${name}`, name, run, drop: () => rm(folder, { recursive: true, force: true }) };
}

/** Makes a fresh database from SQL. It goes away with the global set-up's servers, so `drop` is optional there. */
export async function createDatabase(engine: RealEngine, sql = '', server?: string): Promise<TestDatabase> {
  const inFile = engine === 'sqlite' || engine === 'duckdb';
  const database = await (inFile ? createInFile(engine) : createOnServer(engine, server ?? serverUrl(engine)));
  if (sql) await database.run(sql);
  return database;
}
