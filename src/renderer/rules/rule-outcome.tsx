import { Group, List, Text } from '@mantine/core';
import type { Check } from '../../shared/result.ts';
import { formatCount } from '../../shared/wording.ts';
import { StatusBadge } from '../common/status-badge.tsx';
import { ExportRows, RuleRowsGrid } from './rule-rows-grid.tsx';

/** One rule's outcome with its failing rows: of a recorded run, or without one, of the latest try. */
export function RuleOutcome({ check: { status, message, rule }, runId }: { check: Check; runId?: string }) {
  const { name = 'rule', rowsFile, messages = [], passed, failed } = rule ?? {};
  const counts = [
    passed !== undefined && `${formatCount(passed)} passed`,
    failed !== undefined && `${formatCount(failed)} failed`,
  ];
  return (
    <>
      <Group gap="sm" wrap="nowrap" align="flex-start" role="status">
        <div style={{ flex: 'none' }}>
          <StatusBadge status={status} />
        </div>
        <Text size="sm" flex={1} className="wrap-anywhere">
          {message}{' '}
          <Text span inherit c="dimmed">
            {counts.filter(Boolean).join(' · ')}
          </Text>
        </Text>
        {rowsFile && <ExportRows runId={runId} rowsFile={rowsFile} name={`${name} failing rows`} />}
      </Group>
      {rowsFile ? (
        <RuleRowsGrid runId={runId} rowsFile={rowsFile} />
      ) : (
        <List size="sm" className="wrap-anywhere">
          {messages.map((text, index) => (
            <List.Item key={index}>{text}</List.Item>
          ))}
        </List>
      )}
    </>
  );
}
