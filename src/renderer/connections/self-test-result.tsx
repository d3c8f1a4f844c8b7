import { Alert, Text } from '@mantine/core';
import type { SelfTest } from '../../shared/connection.ts';
import { STATUS_LOOK } from '../common/status-badge.tsx';

const OUTCOMES = [
  ['pushdown', 'Compared inside the engine'],
  ['local', 'Fetched and compared here'],
  ['failed', 'Not read correctly'],
] as const;

export function SelfTestResult({ selfTest: { hashes, types } }: { selfTest: SelfTest }) {
  const problems = types.filter(({ problem }) => problem);
  const failed = types.some(({ outcome }) => outcome === 'failed');
  const { color, Icon } = STATUS_LOOK[failed ? 'fail' : problems.length > 0 ? 'warn' : 'pass'];
  const verdict = failed ? 'failed for some types' : problems.length > 0 ? 'passed with caveats' : 'passed';

  return (
    <Alert color={color} p="sm" icon={<Icon size={18} aria-hidden />} title={`Connected. The self-test ${verdict}.`}>
      {!hashes && <Text size="xs">Rows from this connection are always fetched and compared on this computer.</Text>}
      {OUTCOMES.map(([outcome, label]) => {
        const names = new Set(types.filter((type) => type.outcome === outcome).map(({ type }) => type));
        return (
          names.size > 0 && (
            <Text key={outcome} size="xs">
              <b>{label}:</b> {[...names].join(', ')}
            </Text>
          )
        );
      })}
      {problems.map(({ type, problem }, index) => (
        <Text key={index} size="xs" className="wrap-anywhere">
          <b>{type}:</b> {problem}
        </Text>
      ))}
    </Alert>
  );
}
