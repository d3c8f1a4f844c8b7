import { resolve } from 'node:path';
import { TieoutError } from '../../../shared/failure.ts';
import type { Mapping, Project } from '../../../shared/project.ts';
import { isPicked, type Rule } from '../../../shared/rule.ts';

/** Reads the project's library once. The function throws for a mapping that asks for rules which are not there. */
export async function loadRules(project: Project, baseFolder: string): Promise<(mapping: Mapping) => Rule[]> {
  const file = project.rules && resolve(baseFolder, project.rules);
  const library = file ? await (await import('../../stores/rule-library.ts')).readRuleLibrary(file) : [];
  return ({ rules: choice }) => {
    const { names = [], tags = [] } = choice ?? {};
    const missing = [
      ...names.filter((name) => !library.some((rule) => rule.name === name)).map((name) => `named ${name}`),
      ...tags.filter((tag) => !library.some((rule) => rule.tags?.includes(tag))).map((tag) => `tagged ${tag}`),
    ];
    if (missing.length === 0) return library.filter((rule) => isPicked(rule, choice));
    throw new TieoutError(
      'not_found',
      `There is no rule ${missing.join(' or ')}${file ? ` in ${file}` : ', because the project has no rule library'}.`,
      'Correct the choice of rules, or add the rule to the library.',
    );
  };
}
