import { join, resolve } from 'node:path';
import type { EngineInfo } from '../../../shared/connection.ts';
import type { Diagnosis, Engine } from '../contract.ts';
import { duckdbDialect } from '../duckdb/dialect.ts';
import { DuckDbDriver, diagnoseDuckDb } from '../duckdb/driver.ts';
import { openDuckDb } from '../duckdb/instance.ts';
import { parsePathUrl } from '../parse-url.ts';
import { folderCatalog, folderTemporaryTables } from './catalog.ts';
import { listDataFiles } from './data-files.ts';
import { FolderDriver } from './folder-driver.ts';
import { DOUBT_MARK } from './typed-columns.ts';

const info: EngineInfo = {
  id: 'file',
  label: 'Files (CSV, Excel, JSON, Parquet)',
  schemes: ['file'],
  exampleUrl: 'file:path/to/folder',
  experimental: false,
  fields: [
    { name: 'folder', label: 'Folder', kind: 'folder', required: true, help: 'Each data file in it is a table.' },
  ],
};

function diagnose(error: unknown): Diagnosis {
  const diagnosis = diagnoseDuckDb(error);
  const [, doubt] = diagnosis.message.split(`Invalid Input Error: ${DOUBT_MARK}`);
  if (doubt) return { code: 'ambiguous_input', message: doubt };
  const message = diagnosis.message.replace(/,? ?"(?:[^"]*\.)?tieout_cell_\d+"/g, '');
  if (!/Cannot compare values of type|No function matches|Could not convert string/.test(message))
    return { ...diagnosis, message };
  const remedy =
    "A file's column is a number or a date only if all its cells are, and none has a leading zero. " +
    'Use CAST or TRY_CAST, or name the text that stands for NULL with --null-text.';
  return { ...diagnosis, message: message.split('\n')[0] ?? message, remedy };
}

export const fileEngine: Engine = {
  info,
  dialect: duckdbDialect,
  diagnose,

  parse(text) {
    const folder = parsePathUrl(text, info);
    return folder === undefined ? undefined : { folder: folder || '.' };
  },

  async connect(values, { scratchFolder }) {
    const folder = resolve(values.folder ?? '.');
    // Other files are copied into the scratch folder, as is one whose path DuckDB would take for a pattern.
    const reachable = (await listDataFiles(folder))
      .map((file) => join(folder, file))
      .filter((path) => /\.(parquet|pq)$/i.test(path) && !/[[*?]/.test(path));
    const instance = await openDuckDb({ scratchFolder, files: reachable });
    const duckdb = new DuckDbDriver(await instance.connect(), () => instance.closeSync());
    const driver = new FolderDriver(folder, duckdb, { scratchFolder, reachable });
    return {
      dialect: duckdbDialect,
      driver,
      catalog: folderCatalog(folder, driver),
      temporary: folderTemporaryTables(driver),
      onThisMachine: true,
      // A text file is read once, however many statements use it.
      snapshot: { begin: [], end: [] },
    };
  },
};
