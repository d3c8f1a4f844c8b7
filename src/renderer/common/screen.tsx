import { Group, Text, Title } from '@mantine/core';
import type { ReactNode } from 'react';
import './screen.css';

interface ScreenProps {
  title: ReactNode;
  subtitle?: ReactNode;
  actions?: ReactNode;
  children: ReactNode;
}

/** A title bar over a column that fills the rest of the window, and scrolls when its content is taller. */
export function Screen({ title, subtitle, actions, children }: ScreenProps) {
  return (
    <div className="screen">
      <div className="screen-bar">
        <Group gap="sm" wrap="nowrap" align="baseline" miw={0}>
          <Title order={1} className="screen-title">
            {title}
          </Title>
          {subtitle && (
            <Text component="div" c="dimmed" size="sm" truncate>
              {subtitle}
            </Text>
          )}
        </Group>
        <Group gap="xs" wrap="nowrap" flex="none">
          {actions}
        </Group>
      </div>
      <div className="screen-body">{children}</div>
    </div>
  );
}
