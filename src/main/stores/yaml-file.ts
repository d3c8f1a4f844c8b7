import {
  isAlias,
  isMap,
  isPair,
  isScalar,
  isSeq,
  parseDocument,
  visit,
  type Document,
  type ScalarTag,
  type Tags,
} from 'yaml';
import type { z } from 'zod';
import { messageOf, TieoutError } from '../../shared/failure.ts';
import { describeIssues } from './parse-json.ts';
import { refuseNewerVersion } from './storage-error.ts';

export interface YamlFormat<Schema extends z.ZodType> {
  schema: Schema;
  version: number;
  /** Starts a sentence, as in "The rule library rules.yaml". */
  what: string;
}

/** The document keeps the comments and layout, for a change that is written back. */
export function parseYaml<Schema extends z.ZodType>(
  text: string,
  { schema, version, what }: YamlFormat<Schema>,
): { document: Document; data: z.output<Schema> } {
  const invalid = (problem: string, remedy = 'Correct it in a text editor.') =>
    new TieoutError('invalid_input', `${what} cannot be read: ${problem}.`, remedy);
  const document = parseDocument(text, { merge: true, customTags: keepingDigits });
  const [fault] = [...document.errors, ...document.warnings];
  if (fault) {
    const remedy = 'Correct it in a text editor. Text that starts with { or holds a colon needs quotes.';
    throw invalid(fault.message.split('\n')[0]?.replace(/:$/, '') ?? '', remedy);
  }
  let data: unknown;
  try {
    data = withExactValues(document).toJS() ?? {};
  } catch (error) {
    throw invalid(messageOf(error));
  }
  refuseNewerVersion(data, version, what);
  const parsed = schema.safeParse(data);
  if (!parsed.success) throw invalid(describeIssues(parsed.error, data));
  return { document, data: parsed.data };
}

/** A document that is written back would otherwise have 7 for 007, and a long number rounded. */
function keepingDigits(tags: Tags): Tags {
  return tags.map((tag) => {
    if (typeof tag === 'string' || !/:(int|float)$/.test(tag.tag)) return tag;
    return { ...(tag as ScalarTag), stringify: ({ source, value }) => source ?? String(value) };
  });
}

/** A number that would not read back as it was written becomes its text, and a key with no value is left out. */
function withExactValues(document: Document): Document {
  const copy = document.clone();
  const isNumber = (node: unknown) => isScalar(node) && typeof node.value === 'number';
  const isInexact = (node: unknown) => isScalar(node) && isNumber(node) && String(node.value) !== node.source;
  visit(copy, {
    Map(_, map) {
      const given = map.get('value', true);
      const items = isAlias(given) ? given.resolve(copy) : given;
      // Otherwise the items that become text would be taken for strings.
      if (isSeq(items) && !map.has('of') && items.items.every(isNumber) && items.items.some(isInexact)) {
        map.set('of', 'number');
      }
    },
    Pair(_, { key, value }) {
      if (isMap(key)) throw new Error('a text that starts with {{ needs quotes around it');
      return value === null || (isScalar(value) && value.value === null) ? visit.REMOVE : undefined;
    },
    Scalar(_, scalar, path) {
      const parent = path.at(-1);
      const isVersion = isPair(parent) && String(parent.key) === 'version';
      if (isInexact(scalar) && !isVersion) scalar.value = scalar.source;
    },
  });
  return copy;
}
