import type { EngineInfo } from '../../../shared/connection.ts';
import { messageOf } from '../../../shared/failure.ts';
import type { Diagnosis, Engine } from '../contract.ts';
import { codeOf, diagnoseNetwork } from '../network-faults.ts';
import { parseServerUrl } from '../parse-url.ts';
import { SSL_MODE_FIELD } from '../ssl-mode.ts';
import { postgresCatalog, postgresTemporaryTables } from './catalog.ts';
import { postgresDialect } from './dialect.ts';
import { PostgresDriver } from './driver.ts';

const info: EngineInfo = {
  id: 'postgres',
  label: 'PostgreSQL',
  schemes: ['postgres', 'postgresql'],
  exampleUrl: 'postgres://user:password@host:5432/database',
  experimental: false,
  fields: [
    { name: 'host', label: 'Host', kind: 'text', required: true },
    { name: 'port', label: 'Port', kind: 'number', default: '5432' },
    { name: 'database', label: 'Database', kind: 'text', required: true },
    { name: 'user', label: 'User', kind: 'text' },
    { name: 'password', label: 'Password', kind: 'secret' },
    SSL_MODE_FIELD,
    { name: 'sslrootcert', label: 'CA certificate', kind: 'file', advanced: true },
    { name: 'applicationName', label: 'Application name', kind: 'text', advanced: true },
  ],
};

function diagnose(error: unknown): Diagnosis {
  const message = messageOf(error);
  const state = codeOf(error);
  const isFromServer = error instanceof Error && 'severity' in error;
  if (/^28/.test(state) || /password must be a string/.test(message)) {
    const said = state ? message : 'The server asks for a password.';
    return { code: 'sign_in', message: said, remedy: 'Check the user name and password.' };
  }
  if (state === '3D000') return { code: 'not_found', message, remedy: "Check the database's name." };
  if (state === '42501') return { code: 'permission', message, remedy: 'Ask for SELECT on it for this user.' };
  if (state === '25006')
    return { code: 'refused_statement', message, remedy: 'Tieout only reads: remove what writes.' };
  if (state === '53300' || state === '57P03') {
    return { code: 'unreachable', message, remedy: 'Try later, or run fewer mappings at once.', transient: true };
  }
  if (!isFromServer && /timeout expired|connection timeout/.test(message)) {
    const remedy = 'Check the host and port, and that no firewall is in the way.';
    return { code: 'unreachable', message: 'The server did not answer.', remedy };
  }
  if (/^(08|57P0[12])/.test(state) || (!isFromServer && /Connection terminated|not queryable/.test(message))) {
    const remedy = 'Check the network and the server, then run again.';
    return { code: 'connection_lost', message: `The connection was lost (${message}).`, remedy };
  }
  if (!isFromServer) return diagnoseNetwork(error) ?? { code: 'query_failed', message };
  const remedy = 'hint' in error && typeof error.hint === 'string' ? error.hint : undefined;
  return { code: 'query_failed', message, remedy, transient: state === '40001' || state === '40P01' };
}

export const postgres: Engine = {
  info,
  dialect: postgresDialect({ utf8: true, hasTrimScale: true, hasInfiniteDecimals: true }),
  parse: (text) => parseServerUrl(text, info),
  diagnose,

  async connect(values, { signal }) {
    const driver = await PostgresDriver.connect(values);
    const abandon = () => void driver.close();
    signal.addEventListener('abort', abandon);
    try {
      return {
        dialect: postgresDialect(await driver.configure()),
        driver,
        catalog: postgresCatalog,
        temporary: postgresTemporaryTables,
        onThisMachine: false,
        snapshot: { begin: ['BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY'], end: ['ROLLBACK'] },
      };
    } catch (error) {
      abandon();
      throw error;
    } finally {
      signal.removeEventListener('abort', abandon);
    }
  },
};
