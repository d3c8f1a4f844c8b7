import { MariaSQL, MSSQL, PostgreSQL, sql, SQLDialect, SQLite } from '@codemirror/lang-sql';
import { HighlightStyle, syntaxHighlighting } from '@codemirror/language';
import { EditorView } from '@codemirror/view';
import { tags } from '@lezer/highlight';
import CodeMirror from '@uiw/react-codemirror';
import { useMemo } from 'react';

/** Completes names without quotes where it can, since no quote means the same on every engine. */
const PORTABLE = SQLDialect.define({ caseInsensitiveIdentifiers: true });
const BACKQUOTED = SQLDialect.define({
  caseInsensitiveIdentifiers: true,
  identifierQuotes: '`',
  doubleQuotedStrings: true,
});

const DIALECTS: Record<string, SQLDialect> = {
  bigquery: BACKQUOTED,
  databricks: BACKQUOTED,
  postgres: PostgreSQL,
  duckdb: PostgreSQL,
  mysql: MariaSQL,
  sqlserver: MSSQL,
  sqlite: SQLite,
};

const look = [
  EditorView.lineWrapping,
  EditorView.theme({
    '&': { background: 'var(--surface)', border: '1px solid var(--mantine-color-default-border)', borderRadius: '6px' },
    '&.cm-focused': { outline: 'none', borderColor: 'var(--mantine-primary-color-filled)' },
    '.cm-scroller': { fontFamily: 'var(--mantine-font-family-monospace)', fontSize: '12px' },
    '.cm-content': { caretColor: 'var(--mantine-color-text)', padding: '6px 2px' },
    '.cm-placeholder': { color: 'var(--mantine-color-dimmed)' },
    '.cm-tooltip': { background: 'var(--surface)', border: '1px solid var(--line)' },
  }),
  syntaxHighlighting(
    HighlightStyle.define([
      { tag: [tags.keyword, tags.typeName, tags.null, tags.bool], color: 'var(--mantine-color-indigo-text)' },
      { tag: tags.string, color: 'var(--mantine-color-green-text)' },
      { tag: tags.number, color: 'var(--mantine-color-grape-text)' },
      { tag: tags.comment, color: 'var(--mantine-color-dimmed)', fontStyle: 'italic' },
    ]),
  ),
];

const BASIC_SETUP = {
  lineNumbers: false,
  foldGutter: false,
  drawSelection: false,
  highlightActiveLine: false,
  highlightSelectionMatches: false,
  syntaxHighlighting: false,
  defaultKeymap: true,
};

interface SqlEditorProps {
  label: string;
  value: string;
  /** Without it the editor is read-only. */
  onChange?(value: string): void;
  /** An engine's id, for its keywords and quotes. */
  engine?: string;
  /** Offered for completion, like `tables`. */
  columns?: readonly string[];
  /** The parts of each table's name. */
  tables?: readonly (readonly string[])[];
  placeholder?: string;
  minHeight?: number;
}

export function SqlEditor({ label, value, onChange, engine, columns, tables, placeholder, minHeight }: SqlEditorProps) {
  const escape = (part: string) => part.replaceAll('.', String.raw`\.`);
  const names = (tables ?? []).flatMap((path) => path.map((_, start) => path.slice(start).map(escape).join('.')));
  // As text, so that equal lists do not set the editor up again.
  const schema = JSON.stringify(
    Object.fromEntries([...names, ...(columns ?? []).map(escape)].map((name) => [name, []])),
  );
  const extensions = useMemo(
    () => [
      look,
      sql({ dialect: DIALECTS[engine ?? ''] ?? PORTABLE, schema: JSON.parse(schema), upperCaseKeywords: true }),
      EditorView.contentAttributes.of({ 'aria-label': label, tabindex: '0' }),
    ],
    [label, engine, schema],
  );

  return (
    <CodeMirror
      value={value}
      onChange={onChange}
      readOnly={!onChange}
      placeholder={placeholder}
      minHeight={minHeight ? `${minHeight}px` : undefined}
      theme="none"
      basicSetup={BASIC_SETUP}
      indentWithTab={false}
      extensions={extensions}
    />
  );
}
