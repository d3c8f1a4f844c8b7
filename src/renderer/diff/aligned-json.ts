/** Newer than TypeScript's declarations, and than some browsers. */
const { rawJSON } = JSON as unknown as { rawJSON(text: string): unknown };

function sorted(_key: string, value: unknown, context?: { source?: string }): unknown {
  if (typeof value === 'number') return rawJSON(context?.source ?? '');
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([one], [other]) => (one < other ? -1 : 1)));
}

/** With its keys in order and every digit kept, so that only real differences show. Other text stays as it is. */
export function alignedJson(json: string, indent: number): string {
  try {
    return JSON.stringify(JSON.parse(json, sorted), undefined, indent);
  } catch {
    return json;
  }
}
