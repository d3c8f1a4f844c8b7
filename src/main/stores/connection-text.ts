import type { ConnectionField, ConnectionValues } from '../../shared/connection.ts';
import type { Engine } from '../engines/contract.ts';
import { ENGINES } from '../engines/registry.ts';
import { ENV_REFERENCE, isEnvReference } from './env-references.ts';

/** Stands for a secret in a URL that is shown or stored. Connecting with it asks for the secret. */
export const MASK = '***';

export interface ParsedConnection {
  engine: Engine;
  values: ConnectionValues;
}

export function secretFieldsOf(engine: Engine): ConnectionField[] {
  return engine.info.fields.filter(({ kind }) => kind === 'secret');
}

export function isPathField({ kind }: ConnectionField): boolean {
  return kind === 'file' || kind === 'folder';
}

/** Reads a URL or a connection string; undefined for a profile's name. `${env:NAME}` references stay as they are. */
export function parseConnection(text: string): ParsedConnection | undefined {
  const { plain, restore } = setReferencesAside(text.trim());
  for (const engine of ENGINES) {
    const values = engine.parse(plain);
    if (!values) continue;
    return {
      engine,
      values: Object.fromEntries(Object.entries(values).map(([name, value]) => [name, restore(value)])),
    };
  }
  return undefined;
}

/** A reference would break a URL's syntax, so a word takes its place for a while; in a port's place, a number. */
function setReferencesAside(text: string): { plain: string; restore(text: string): string } {
  const references = new Map<string, string>();
  let port = 65_000;
  const plain = text.replace(ENV_REFERENCE, (reference, _name, at: number) => {
    const isPort = /[:,]$/.test(text.slice(0, at)) && /^([/?;]|$)/.test(text.slice(at + reference.length));
    do port++;
    while (text.includes(String(port)));
    const standIn = isPort ? String(port) : `env${port}ref`;
    references.set(standIn, reference);
    return standIn;
  });
  const restore = (value: string) =>
    [...references].reduce((restored, [standIn, reference]) => restored.replaceAll(standIn, () => reference), value);
  return { plain, restore };
}

const SECRET_KEY = String.raw`[\w -]*(?:password|pwd|passphrase|pass|passcode|secret|token|private[_ ]?key|api[_ ]?key)`;
const PASSWORD_IN_URL = /^(\s*(?:(?:[\w+.-]+:)+\/+|(?![\w+.:-]+:\/))[^:/;=]*:)(.+)(?=@)/s;
/** The address of a URL in JDBC's style, whose options follow semicolons. */
const JDBC_ADDRESS = /^[\w:]+\/\/[^:;@/]*(?::\d+)?(?=;\s*[\w ]+=)/;
const SECRET_IN_QUERY = new RegExp(String.raw`([?&]${SECRET_KEY}=)([^&]+)`, 'gi');
const SECRET_IN_LIST = new RegExp(
  String.raw`((?:^|[;\s])${SECRET_KEY}\s*=\s*)(\{(?:[^}]|\}\})*\}|"(?:[^"]|"")*"|'(?:[^']|'')*'|[^;]+)`,
  'gi',
);

/** The connection with `***` for each secret. It errs towards masking, and takes text that no engine can read, too. */
export function maskSecrets(text: string): string {
  const original = tryToParse(text);
  if (original && secretFieldsOf(original.engine).length === 0) return text;
  const { plain, restore } = setReferencesAside(text);
  const mask = (whole: string, before: string, secret: string) =>
    isEnvReference(restore(secret)) ? whole : before + MASK;
  // In a URL that can be read, an @ among the options, as in ?user=a@b, does not end a password.
  const options = original ? (JDBC_ADDRESS.exec(plain)?.[0].length ?? plain.search(/\?\w+=|$/)) : plain.length;
  const withoutPassword = plain.slice(0, options).replace(PASSWORD_IN_URL, mask) + plain.slice(options);
  const masked = restore(withoutPassword.replace(SECRET_IN_QUERY, mask).replace(SECRET_IN_LIST, mask));
  if (!original) return masked;
  const remaining = Object.values(literalSecretsOf(tryToParse(masked) ?? original));
  const scrubbed = remaining
    .flatMap((secret) => [secret, encodeURIComponent(secret.toWellFormed())])
    .reduce((rest, secret) => rest.replaceAll(secret, MASK), masked);
  const isClean = Object.keys(literalSecretsOf(tryToParse(scrubbed))).length === 0;
  return isClean ? scrubbed : `${original.engine.info.schemes[0]}://${MASK}`;
}

/** The secrets that are spelled out, by field name. */
export function literalSecretsOf(connection: ParsedConnection | undefined): ConnectionValues {
  if (!connection) return {};
  const secrets = secretFieldsOf(connection.engine).map(({ name }) => [name, connection.values[name] ?? ''] as const);
  return Object.fromEntries(secrets.filter(([, value]) => value !== '' && value !== MASK && !isEnvReference(value)));
}

/** For callers that must carry on with a URL that is not valid, such as saving a project. */
export function tryToParse(text: string): ParsedConnection | undefined {
  try {
    return parseConnection(text);
  } catch {
    return undefined;
  }
}
