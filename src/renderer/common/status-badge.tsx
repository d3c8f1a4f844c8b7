import { Badge, type MantineSize } from '@mantine/core';
import { IconAlertOctagon, IconAlertTriangle, IconCircleCheck, IconCircleX, type Icon } from '@tabler/icons-react';
import type { Status } from '../../shared/result.ts';

/** Each status has a shape and a word of its own, so that none is told by colour alone. */
export const STATUS_LOOK: Record<Status, { word: string; color: string; Icon: Icon }> = {
  pass: { word: 'Pass', color: 'green', Icon: IconCircleCheck },
  warn: { word: 'Warning', color: 'yellow', Icon: IconAlertTriangle },
  fail: { word: 'Fail', color: 'red', Icon: IconCircleX },
  error: { word: 'Error', color: 'grape', Icon: IconAlertOctagon },
};

export function StatusBadge({ status, size = 'md' }: { status: Status; size?: MantineSize }) {
  const { word, color, Icon } = STATUS_LOOK[status];
  return (
    <Badge color={color} size={size} leftSection={<Icon size="1.25em" aria-hidden />}>
      {word}
    </Badge>
  );
}

export function StatusIcon({ status, size = 16 }: { status: Status; size?: number }) {
  const { word, color, Icon } = STATUS_LOOK[status];
  return (
    <Icon
      size={size}
      color={`var(--mantine-color-${color}-text)`}
      role="img"
      aria-label={word}
      style={{ flex: 'none' }}
    />
  );
}
