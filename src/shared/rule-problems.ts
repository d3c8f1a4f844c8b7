import { describeFailure, toFailure } from './failure.ts';
import { kindOfName } from './object-name.ts';
import { BUILT_IN_PLACEHOLDERS, PARAMETER_NAME, parseMessage } from './rule-template.ts';
import { plainMoment, plainNumber, plainValue, rowsIn, typeOfValue } from './rule-values.ts';
import { columnsOf, type Parameter, type Rule, type RuleOf } from './rule.ts';

export interface RuleProblem {
  /** The rule's key that is at fault. */
  field: string;
  message: string;
}

type Problems = Record<string, string | false | undefined>;

const TYPE_WORDS = {
  int: 'a whole number',
  number: 'a number',
  boolean: 'true or false',
  date: 'a date, as 2024-01-31',
};

/** What can be told to be wrong with a rule without a database. Such a rule is not saved, and does not run. */
export function problemsOf(rule: Rule): RuleProblem[] {
  const isOfTable = rule.type === 'row_count' || rule.type === 'schema_match';
  const problems: Problems = {
    name: rule.name.trim() === '' && 'The rule needs a name.',
    allow:
      rule.allow !== undefined &&
      (isOfTable ? `A ${rule.type} rule has no failing rows to allow.` : amountProblem('allow', rule.allow)),
    severity: isOfTable && rule.severity === 'quarantine' && `A ${rule.type} rule has no rows to quarantine.`,
    message: messageProblem(rule.message, isOfTable),
    params: Object.entries(rule.params ?? {})
      .map(([name, parameter]) => parameterProblem(name, parameter))
      .find(Boolean),
    table:
      'table' in rule &&
      kindOfName({ name: rule.table ?? '' }) === 'sqlFile' &&
      'A rule cannot read a .sql file. Write the query itself as its table.',
  };
  return [problemsOfType(rule), problems].flatMap((some) =>
    Object.entries(some).flatMap(([field, message]) => (message ? [{ field, message }] : [])),
  );
}

function problemsOfType(rule: Rule): Problems {
  const columns = columnsOf(rule).length === 0 && 'The rule names no column.';
  switch (rule.type) {
    case 'expect':
      return { condition: !rule.condition?.trim() && 'The condition is empty.' };
    case 'not_null':
    case 'unique':
      return { columns };
    case 'in_set':
      return { columns, values: !rule.values?.length && 'The set has no values.' };
    case 'range':
      return { columns, min: boundsProblem(rule) };
    case 'references':
    case 'lookup':
      return { columns, ...keyProblems(rule) };
    case 'row_count':
      return countProblems(rule);
    case 'schema_match':
      return { table: !rule.table?.trim() && !rule.table_side && 'The rule names no table to match.' };
    case 'within_stddev':
      return {
        column: columns,
        k: !(Number(plainNumber(rule.k ?? '')) > 0) && 'k, the number of standard deviations, must be above 0.',
      };
    case 'sql':
      return {
        sql: !rule.sql?.trim() && 'The query is empty.',
        conditions: rule.conditions?.some((condition) => !condition.trim()) && 'One of the conditions is empty.',
      };
  }
}

function boundsProblem({ min, max }: RuleOf<'range'> | RuleOf<'row_count'>): string | false {
  if (min === undefined || max === undefined) return min === max && 'The rule needs a min, a max or both.';
  const isReversed =
    Number(plainNumber(min)) > Number(plainNumber(max)) || (plainMoment(min) ?? '') > (plainMoment(max) ?? '~');
  return isReversed && `The min, ${min}, is above the max, ${max}.`;
}

function keyProblems(rule: RuleOf<'references' | 'lookup'>): Problems {
  const { result_columns: results = [], result_equals: equals = results } = rule as RuleOf<'lookup'>;
  const { length } = columnsOf(rule);
  return {
    table: !rule.table?.trim() && 'The rule names no table to look in.',
    table_columns:
      (rule.table_columns?.length ?? length) !== length && 'The key must have as many columns in both tables.',
    result_columns: rule.type === 'lookup' && results.length === 0 && 'The lookup names no result column.',
    result_equals: equals.length !== results.length && 'There must be one column to equal for each result column.',
  };
}

function countProblems(rule: RuleOf<'row_count'>): Problems {
  const hasOther = Boolean(rule.table?.trim() || rule.table_side);
  const whole = (field: 'min' | 'max') =>
    rule[field] !== undefined && !/^\d+$/.test(String(rule[field])) && `The ${field} must be a number of rows.`;
  const hasBound = rule.min !== undefined || rule.max !== undefined;
  return {
    min:
      whole('min') || (hasBound ? boundsProblem(rule) : !hasOther && 'The rule needs a min, a max or another table.'),
    max: whole('max'),
    tolerance:
      rule.tolerance !== undefined &&
      (hasOther ? amountProblem('tolerance', rule.tolerance) : 'A tolerance needs another table to compare with.'),
  };
}

function amountProblem(field: string, amount: string | number): string | false {
  const rows = rowsIn(amount, 100);
  const fits = rows !== undefined && (rows <= 100 || !String(amount).includes('%'));
  return !fits && `${field} must be a number of rows, such as 10, or a share, such as 2.5%.`;
}

function messageProblem(message: string | undefined, isOfTable: boolean): string | false {
  try {
    const usesColumn = parseMessage(message ?? '').some((part) => 'column' in part);
    return isOfTable && usesColumn && 'This rule is about a whole table, so its message can only use {{ rule }}.';
  } catch (error) {
    return describeFailure(toFailure(error));
  }
}

function parameterProblem(name: string, { type, of, value }: Parameter): string | false {
  if (!PARAMETER_NAME.test(name)) return `The parameter name "${name}" must be letters, digits and underscores.`;
  if (BUILT_IN_PLACEHOLDERS.includes(name) && !(name === 'column' && type === 'column')) {
    return `{{ ${name} }} is built in, so no parameter can have that name.`;
  }
  const values = [value ?? []].flat();
  if (values.length === 0) return `The parameter ${name} has no value.`;
  if (Array.isArray(value) !== (type === 'array')) {
    return `The parameter ${name} must be ${type === 'array' ? 'a list' : 'one value, or have the type array'}.`;
  }
  for (const item of values) {
    const itemType = type === 'array' ? (of ?? typeOfValue(item)) : type;
    if (itemType === 'string' || itemType === 'column' || plainValue(item, itemType) !== undefined) continue;
    return `The parameter ${name} must be ${TYPE_WORDS[itemType]}, and ${item} is not.`;
  }
  return false;
}
