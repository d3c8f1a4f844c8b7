import { existsSync } from 'node:fs';
import { isMap, isScalar, isSeq, visit, type Document, type YAMLSeq } from 'yaml';
import { TieoutError } from '../../shared/failure.ts';
import { problemsOf } from '../../shared/rule-problems.ts';
import { RULE_LIBRARY_VERSION, ruleLibrarySchema, ruleSchema, type Rule } from '../../shared/rule.ts';
import { readTextFile } from '../formats/decode-text.ts';
import { storageError } from './storage-error.ts';
import { writeAtomically } from './write-atomically.ts';
import { parseYaml } from './yaml-file.ts';

export function parseRuleLibrary(text: string, file: string): { document: Document; rules: Rule[] } {
  const what = `The rule library ${file}`;
  const { document, data } = parseYaml(text, { schema: ruleLibrarySchema, version: RULE_LIBRARY_VERSION, what });
  for (const [name, namesakes] of Map.groupBy(data.rules, (rule) => rule.name)) {
    if (namesakes.length === 1) continue;
    throw new TieoutError('invalid_input', `${what} has more than one rule named ${name}.`, 'Rename one.');
  }
  return { document, rules: data.rules };
}

export async function readRuleLibrary(file: string): Promise<Rule[]> {
  return parseRuleLibrary(await readTextFile(file), file).rules;
}

export interface LibraryChange {
  /** The rule to replace or remove; absent to add one. */
  name?: string;
  /** Absent to remove. */
  rule?: Rule;
}

/** Changes the file as it is now, so that other rules and all comments stay. Creates a file that is not there. */
export async function changeRuleLibrary(file: string, changes: readonly LibraryChange[]): Promise<Rule[]> {
  const { document, rules } = parseRuleLibrary(existsSync(file) ? await readTextFile(file) : '', file);
  const list = listOf(document);
  for (const { name, rule } of changes) {
    const index = name === undefined ? rules.length : rules.findIndex((each) => each.name === name);
    if (index < 0)
      throw new TieoutError('not_found', `${file} no longer has a rule named ${name}.`, 'Reload the rules.');
    if (rule) {
      refuseFaulty(rule, rules.toSpliced(index, 1));
      rules[index] = ruleSchema.parse(rule);
      put(document, list, index, rules[index]);
    } else {
      rules.splice(index, 1);
      list.delete(index);
    }
  }
  try {
    const text = document.toString({ lineWidth: 0, flowCollectionPadding: false });
    const written = parseRuleLibrary(text, file).rules;
    // Other rules may borrow from the changed one through a YAML anchor.
    if (JSON.stringify(written) !== JSON.stringify(rules))
      throw new Error('the change would alter more than was asked.');
    writeAtomically(file, text);
    return written;
  } catch (error) {
    throw storageError(error, `The rules cannot be saved in ${file}`, 'Edit the file, or choose another.');
  }
}

function refuseFaulty(rule: Rule, others: readonly Rule[]): void {
  const [problem] = problemsOf(rule);
  if (problem) throw new TieoutError('invalid_input', `${rule.name} was not saved. ${problem.message}`);
  if (others.some(({ name }) => name === rule.name)) {
    throw new TieoutError('invalid_input', `There is a rule named ${rule.name} already.`, 'Choose another name.');
  }
}

function listOf(document: Document): YAMLSeq {
  if (!isMap(document.contents)) document.contents = document.createNode({ version: RULE_LIBRARY_VERSION });
  if (!isSeq(document.get('rules'))) document.set('rules', document.createNode([]));
  const list = document.get('rules') as YAMLSeq;
  if (list.items.length === 0) list.flow = false;
  return list;
}

const isOneLine = (value: unknown) => !JSON.stringify(value).includes('\\n');

function put(document: Document, list: YAMLSeq, index: number, rule: Rule): void {
  const nodeOf = (value: unknown) => {
    const node = document.createNode(value, { aliasDuplicateObjects: false });
    visit(node, {
      Seq: (_, seq) => void (seq.flow = seq.items.every((item) => isScalar(item) && isOneLine(item.value))),
    });
    return node;
  };
  const existing = list.items[index];
  if (!isMap(existing)) return list.set(index, nodeOf(rule));
  const entries = Object.entries(rule).filter(([, value]) => value !== undefined);
  existing.items = existing.items.filter(({ key }) => entries.some(([field]) => field === String(key)));
  for (const [field, value] of entries) {
    const old = existing.get(field, true);
    if (JSON.stringify(old) === JSON.stringify(value)) continue;
    existing.flow &&= isOneLine(value);
    existing.set(field, Object.assign(nodeOf(value), { comment: old?.comment }));
  }
}
