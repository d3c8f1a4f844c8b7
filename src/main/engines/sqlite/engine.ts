import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { EngineInfo } from '../../../shared/connection.ts';
import { TieoutError, messageOf, toFailure } from '../../../shared/failure.ts';
import type { Diagnosis, Engine } from '../contract.ts';
import { codeOf } from '../network-faults.ts';
import { parsePathUrl } from '../parse-url.ts';
import { sqliteCatalog, sqliteTemporaryTables } from './catalog.ts';
import { sqliteDialect } from './dialect.ts';
import { SqliteDriver } from './driver.ts';

const info: EngineInfo = {
  id: 'sqlite',
  label: 'SQLite',
  schemes: ['sqlite', 'sqlite3'],
  exampleUrl: 'sqlite:path/to/shop.db',
  experimental: false,
  fields: [{ name: 'path', label: 'Database file', kind: 'file', required: true }],
};

const KNOWN: [RegExp, Omit<Diagnosis, 'message'>][] = [
  [/^SQLITE_NOTADB/, { code: 'invalid_input', remedy: 'Choose a SQLite file that is not encrypted.' }],
  [/^SQLITE_CORRUPT/, { code: 'query_failed', remedy: 'The file is damaged: use a good copy.' }],
  [/^SQLITE_(BUSY|LOCKED)/, { code: 'timeout', remedy: 'Close the program that is writing to it, or use a copy.' }],
  [/^SQLITE_READONLY$/, { code: 'refused_statement', remedy: 'Tieout only reads: remove what writes.' }],
  [/^SQLITE_(CANTOPEN|PERM|READONLY_)/, { code: 'permission', remedy: 'Check that it is a file that you may read.' }],
];

function diagnose(error: unknown): Diagnosis {
  const known = KNOWN.find(([pattern]) => pattern.test(codeOf(error)))?.[1];
  if (known) return { ...known, message: messageOf(error) };
  const failure = toFailure(error);
  return failure.code === 'internal' ? { ...failure, code: 'query_failed' } : failure;
}

export const sqlite: Engine = {
  info,
  dialect: sqliteDialect,
  diagnose,

  parse(text) {
    const path = parsePathUrl(text, info);
    return path === undefined ? undefined : { path };
  },

  async connect({ path = '' }, { scratchFolder }) {
    if (!existsSync(path)) throw new TieoutError('not_found', `There is no file ${path}.`, 'Check the path.');
    const driver = new SqliteDriver(resolve(path), scratchFolder);
    await driver.open();
    return {
      dialect: sqliteDialect,
      driver,
      catalog: sqliteCatalog,
      temporary: sqliteTemporaryTables(driver),
      onThisMachine: true,
      snapshot: { begin: ['BEGIN'], end: ['ROLLBACK'] },
    };
  },
};
