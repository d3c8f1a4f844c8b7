import { TieoutError } from '../../../shared/failure.ts';
import { isPicked } from '../../../shared/rule.ts';
import { countOf } from '../../../shared/wording.ts';
import { engineById } from '../../engines/registry.ts';
import { readTextFile } from '../../formats/decode-text.ts';
import { readConstraints } from '../../inputs/lakeflow/read-constraints.ts';
import { writeConstraints } from '../../inputs/lakeflow/write-constraints.ts';
import { changeRuleLibrary, readRuleLibrary } from '../../stores/rule-library.ts';

const { dialect } = engineById('databricks');

export async function importLakeflow(sqlFile: string, library: string): Promise<number> {
  const rules = readConstraints(await readTextFile(sqlFile), dialect.lexicon);
  await changeRuleLibrary(
    library,
    rules.map((rule) => ({ rule })),
  );
  process.stdout.write(`Added ${countOf(rules.length, 'rule')} to ${library}.\n`);
  return 0;
}

export async function exportLakeflow(library: string, { tags }: { tags?: string[] }): Promise<number> {
  const rules = (await readRuleLibrary(library)).filter((rule) => isPicked(rule, tags && { tags }));
  const { text, notes } = writeConstraints(rules, dialect);
  for (const note of notes) process.stderr.write(`${note}\n`);
  if (text === '') {
    throw new TieoutError(
      'invalid_input',
      'There is no rule to export.',
      'A pipeline takes expect, not_null, in_set and range rules.',
    );
  }
  process.stdout.write(text);
  return 0;
}
