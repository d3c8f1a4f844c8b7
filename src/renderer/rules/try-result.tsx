import { CloseButton, Group, SegmentedControl, Text } from '@mantine/core';
import { useState } from 'react';
import type { Failure } from '../../shared/failure.ts';
import { worstStatus, type Check } from '../../shared/result.ts';
import { STATUS_WORDS } from '../../shared/wording.ts';
import { FailureAlert, LoadingState } from '../common/states.tsx';
import { RuleOutcome } from './rule-outcome.tsx';

interface TryResultProps {
  busy: boolean;
  failure: Failure | undefined;
  tried: { mappingId: string; checks: Check[] } | undefined;
  /** The rule or the mapping has changed since. */
  isStale: boolean;
  onClose(): void;
}

export function TryResult({ busy, failure, tried, isStale, onClose }: TryResultProps) {
  const [picked, setPicked] = useState<Check>();
  if (!busy && !failure && !tried) return null;
  const { checks = [] } = tried ?? {};
  const worst = worstStatus(checks.map(({ status }) => status));
  const check = checks.find((each) => each === picked) ?? checks.find(({ status }) => status === worst);
  const namesDiffer = checks.some(({ rule }) => rule?.name !== check?.rule?.name);
  const labelOf = ({ rule, status }: Check) =>
    `${namesDiffer ? `${rule?.name}, ` : ''}${rule?.side}: ${STATUS_WORDS[status]}`;
  return (
    <section className="rule-try" aria-label="Result of the try" data-rows={Boolean(check?.rule?.rowsFile)}>
      <Group justify="space-between" wrap="nowrap">
        <Text size="xs" fw={600} c="dimmed">
          {tried ? `Tried on ${tried.mappingId}${isStale ? ', before the latest change' : ''}` : 'Trying the rule'}
        </Text>
        <Group gap="xs" wrap="nowrap">
          {checks.length > 1 && (
            <SegmentedControl
              aria-label="Outcome to show"
              data={checks.map((each, index) => ({ value: String(index), label: labelOf(each) }))}
              value={String(check && checks.indexOf(check))}
              onChange={(index) => setPicked(checks[Number(index)])}
            />
          )}
          {!busy && <CloseButton size="sm" aria-label="Close the result" onClick={onClose} />}
        </Group>
      </Group>
      {busy && <LoadingState label="Running the rule…" />}
      {failure && <FailureAlert failure={failure} />}
      {check && <RuleOutcome check={check} />}
    </section>
  );
}
