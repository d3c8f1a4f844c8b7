import { Badge, type MantineSize } from '@mantine/core';
import { IconAlertOctagon, IconAlertTriangle, IconCircleCheck, IconCircleX, type Icon } from '@tabler/icons-react';
import type { Status } from '../../shared/result.ts';
import { STATUS_WORDS } from '../../shared/wording.ts';

/** Each status has a shape and a word of its own, so that none is told by colour alone. */
export const STATUS_LOOK: Record<Status, { color: string; Icon: Icon }> = {
  pass: { color: 'green', Icon: IconCircleCheck },
  warn: { color: 'yellow', Icon: IconAlertTriangle },
  fail: { color: 'red', Icon: IconCircleX },
  error: { color: 'grape', Icon: IconAlertOctagon },
};

export function StatusBadge({ status, size = 'md' }: { status: Status; size?: MantineSize }) {
  const { color, Icon } = STATUS_LOOK[status];
  return (
    <Badge color={color} size={size} leftSection={<Icon size="1.25em" aria-hidden />}>
      {STATUS_WORDS[status]}
    </Badge>
  );
}

export function StatusIcon({ status, size = 16 }: { status: Status; size?: number }) {
  const { color, Icon } = STATUS_LOOK[status];
  return (
    <Icon
      size={size}
      color={`var(--mantine-color-${color}-text)`}
      role="img"
      aria-label={STATUS_WORDS[status]}
      style={{ flex: 'none' }}
    />
  );
}
