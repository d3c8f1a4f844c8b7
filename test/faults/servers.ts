import { createDatabase, type TestDatabase } from '../rigs/databases.ts';

export const SERVERS = ['postgres', 'mysql'] as const;
export type Server = (typeof SERVERS)[number];

const SMALL = 'CREATE TABLE small (id int PRIMARY KEY); INSERT INTO small VALUES (1), (2)';
export const ROWS = 5000;

/** The tables `orders` and `small`. Every tenth order of a `changed` database has another note. */
export function shop(engine: Server | 'duckdb', changed = false): Promise<TestDatabase> {
  const numbers = engine === 'mysql' ? `seq_1_to_${ROWS}` : `generate_series(1, ${ROWS}) AS g (seq)`;
  return createDatabase(
    engine,
    `CREATE TABLE orders (id int PRIMARY KEY, note varchar(40)); INSERT INTO orders SELECT seq, md5(concat(seq)) FROM ${numbers};
     ${changed ? "UPDATE orders SET note = 'x' WHERE id % 10 = 0;" : ''} ${SMALL}`,
  );
}

/** A query that runs for two minutes unless it is stopped. */
export const SLOW_QUERY = {
  postgres: 'SELECT id FROM small, pg_sleep(120) AS slow',
  mysql: 'SELECT id + sleep(60) AS id FROM small AS slow',
};

/** The statements of every other session on this database; an idle one's is empty. */
export async function sessionsOn(engine: Server, database: TestDatabase): Promise<string[]> {
  const rows = await database.run(
    engine === 'postgres'
      ? `SELECT CASE state WHEN 'active' THEN query END FROM pg_stat_activity
         WHERE datname = current_database() AND pid <> pg_backend_pid() AND backend_type = 'client backend'`
      : 'SELECT info FROM information_schema.processlist WHERE db = database() AND id <> connection_id()',
  );
  return rows.map(([sql]) => sql ?? '');
}

export const isRunningSlowQuery = async (engine: Server, database: TestDatabase) =>
  (await sessionsOn(engine, database)).some((sql) => /sleep\(/.test(sql) && /create|insert/i.test(sql));
