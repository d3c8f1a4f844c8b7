import { TieoutError } from './failure.ts';
import type { MappingSide } from './project.ts';

export interface NamePart {
  text: string;
  /** A quoted part must match exactly; a bare one matches in any letter case. */
  quoted: boolean;
}

const CLOSING_QUOTES: Record<string, string> = { '"': '"', '`': '`', '[': ']' };

/** Splits `db.schema.object`. Parts may be quoted in any engine's way, and may then hold dots. */
export function parseObjectName(name: string): NamePart[] {
  const invalid = (problem: string) =>
    new TieoutError(
      'invalid_input',
      `The name ${name} ${problem}.`,
      'Write it as database.schema.table or shorter, with double quotes around a part that holds a dot or a quote.',
    );
  const parts: NamePart[] = [];
  let rest = name.trim();
  for (;;) {
    const closing = CLOSING_QUOTES[rest.charAt(0)];
    if (closing) {
      let end = rest.indexOf(closing, 1);
      while (end > 0 && rest[end + 1] === closing) end = rest.indexOf(closing, end + 2);
      if (end < 0) throw invalid('has a quote that is never closed');
      parts.push({ text: rest.slice(1, end).replaceAll(closing + closing, closing), quoted: true });
      rest = rest.slice(end + 1).trimStart();
    } else {
      const end = rest.includes('.') ? rest.indexOf('.') : rest.length;
      parts.push({ text: rest.slice(0, end).trimEnd(), quoted: false });
      rest = rest.slice(end);
    }
    if (parts.at(-1)?.text === '') throw invalid('has an empty part');
    if (rest === '') return parts;
    if (!rest.startsWith('.')) throw invalid('has text after a closing quote');
    rest = rest.slice(1).trimStart();
  }
}

/** The inverse of `parseObjectName`. */
export function formatObjectName(path: readonly string[]): string {
  const isPlain = (part: string) =>
    /^(?!--)[\p{L}\p{N}_$-]+$/u.test(part) && !/^(select|with|sql)(?![\p{L}\p{N}_$])/iu.test(part);
  return path.map((part) => (isPlain(part) ? part : `"${part.replaceAll('"', '""')}"`)).join('.');
}

const LEADING_NOISE = /^(?:[\s(]|(?:--|#\s|\/\/)[^\r\n]*|\/\*[\s\S]*?\*\/)*/;
const QUERY_START = /^(?:select|with)(?![\p{L}\p{N}_$.-])/iu;
/** Taken for a query too, so that the guard names what is wrong with it instead of "no such table". */
const STATEMENT_START =
  /^(?:insert\s+into|delete\s+from|update\s+\S+\s+set|merge\s+into|(?:drop|truncate|create|alter)\s+\S+\s+\S|exec\s|call\s+\S+\s*\()/i;

/** What a mapping side's name stands for. */
export function kindOfName({ name, type }: Pick<MappingSide, 'name' | 'type'>): 'object' | 'query' | 'sqlFile' {
  const text = name.trim();
  const noise = LEADING_NOISE.exec(text)?.[0] ?? '';
  const start = text.slice(noise.length);
  const isQuery = QUERY_START.test(start) || STATEMENT_START.test(start) || /\/\*|--.*\n/.test(noise);
  if (/\.sql$/i.test(text) && !/\n|\sfrom\s/i.test(isQuery ? text : '')) return 'sqlFile';
  return isQuery || type === 'query' ? 'query' : 'object';
}
