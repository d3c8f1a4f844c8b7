import { Group, NavLink, Text } from '@mantine/core';
import { IconShieldOff } from '@tabler/icons-react';
import { useState } from 'react';
import { severityOf, type Check, type MappingResult } from '../../shared/result.ts';
import { countOf } from '../../shared/wording.ts';
import { StatusIcon } from '../common/status-badge.tsx';
import { RuleOutcome } from './rule-outcome.tsx';
import { ExportRows, RuleRowsGrid } from './rule-rows-grid.tsx';
import './rules.css';

/** A mapping's rules in one run, with their failing rows and the rows that they kept out of the comparison. */
export function RulesTab({ runId, mapping }: { runId: string; mapping: MappingResult }) {
  const checks = mapping.checks.filter(({ rule }) => rule).sort((a, b) => severityOf(b.status) - severityOf(a.status));
  const [shown, setShown] = useState<number | 'quarantined'>(0);
  const { source = 0, target = 0, rowsFile } = mapping.quarantined ?? {};
  const leftOut = `${countOf(source, 'source row')} and ${countOf(target, 'target row')}`;
  const check = shown === 'quarantined' ? undefined : checks[shown];
  const describe = ({ rule }: Check) =>
    [`On the ${rule?.side}`, rule?.failed && `${countOf(rule.failed, 'row')} failed`].filter(Boolean).join(' · ');
  return (
    <div className="rules-layout">
      <nav className="rule-list" aria-label="Rules of this table">
        {checks.map((each, index) => (
          <NavLink
            key={index}
            component="button"
            active={shown === index}
            leftSection={<StatusIcon status={each.status} />}
            label={each.rule?.name}
            description={describe(each)}
            onClick={() => setShown(index)}
          />
        ))}
        {rowsFile && (
          <NavLink
            component="button"
            active={shown === 'quarantined'}
            leftSection={<IconShieldOff size={16} aria-hidden />}
            label="Quarantined rows"
            description={leftOut}
            onClick={() => setShown('quarantined')}
          />
        )}
      </nav>
      <div className="rule-outcome">
        {check && <RuleOutcome check={check} runId={runId} />}
        {!check && rowsFile && (
          <>
            <Group justify="space-between" wrap="nowrap">
              <Text size="sm">{leftOut} were left out of the comparison. The databases were not changed.</Text>
              <ExportRows runId={runId} rowsFile={rowsFile} name={`${mapping.id} quarantined rows`} />
            </Group>
            <RuleRowsGrid runId={runId} rowsFile={rowsFile} />
          </>
        )}
      </div>
    </div>
  );
}
