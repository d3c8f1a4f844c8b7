import { describeFailure, toFailure } from '../../../shared/failure.ts';
import type { Check, RuleOutcome, Status } from '../../../shared/result.ts';
import { parseMessage } from '../../../shared/rule-template.ts';
import { rowsIn } from '../../../shared/rule-values.ts';
import type { Rule } from '../../../shared/rule.ts';
import { countOf, formatCount } from '../../../shared/wording.ts';
import { MOST_FAILING_ROWS, type FailingRows } from './failing-rows.ts';
import type { RowTest, Tally } from './row-test.ts';
import type { RuleScope } from './rule-scope.ts';
import type { TableVerdict } from './table-rules.ts';

const MOST_DETAILS = 20;

function checkOf(
  { rule, side }: RuleScope,
  status: Status,
  message: string,
  outcome: Partial<RuleOutcome> = {},
): Check {
  const { name, type, severity = 'fail' } = rule;
  return { kind: 'rule', status, message, rule: { name, type, side: side.side, severity, messages: [], ...outcome } };
}

const statusOfViolation = ({ severity = 'fail' }: Rule): Status => (severity === 'fail' ? 'fail' : 'warn');

export function isViolated({ allow = 0 }: Rule, { failed, total }: Tally): boolean {
  return failed > (rowsIn(allow, total) ?? 0);
}

export function errorCheck(scope: RuleScope, error: unknown): Check {
  const failure = toFailure(error);
  return checkOf(scope, 'error', describeFailure({ ...failure, side: failure.side ?? scope.side.side }));
}

export function tableCheck(scope: RuleScope, { holds, message, details }: TableVerdict): Check {
  const { rule } = scope;
  if (holds) return checkOf(scope, 'pass', message);
  const own = parseMessage(rule.message ?? '').map((part) => ('text' in part ? part.text : rule.name));
  const messages = [own.join(''), ...details.slice(0, MOST_DETAILS)].filter(Boolean);
  return checkOf(scope, statusOfViolation(rule), message, { messages });
}

export function rowsCheck(scope: RuleScope, test: RowTest, tally: Tally, rows: FailingRows | undefined): Check {
  const { rule } = scope;
  const { total, failed } = tally;
  const violated = isViolated(rule, tally);
  const sentences = [
    findingOf(scope, test, tally),
    failed > 0 && rule.allow !== undefined && `That is ${violated ? 'more than' : 'within'} the ${rule.allow} allowed.`,
    violated && rule.severity === 'quarantine' && 'Failing rows are left out of the comparison.',
    failed > MOST_FAILING_ROWS && `Only ${formatCount(MOST_FAILING_ROWS)} of the failing rows are kept.`,
  ];
  const passed = test.passedUnknown || failed > total ? undefined : total - failed;
  const status = violated ? statusOfViolation(rule) : 'pass';
  return checkOf(scope, status, sentences.filter(Boolean).join(' '), { passed, failed, ...rows });
}

function findingOf({ side: { side } }: RuleScope, { asks }: RowTest, { total, failed }: Tally): string {
  if (asks === '')
    return `On the ${side}, the query returns ${failed === 0 ? 'no rows' : `${countOf(failed, 'row')}, and should return none`}.`;
  if (total === 0) return `On the ${side}, there is no row to check. Rows must ${asks}.`;
  if (failed === 0) return `On the ${side}, all rows (${formatCount(total)}) ${asks}.`;
  return `On the ${side}, ${formatCount(failed)} of ${countOf(total, 'row')} ${failed === 1 ? 'does' : 'do'} not ${asks}.`;
}
