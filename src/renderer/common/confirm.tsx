import { Button, Group, Text, type ModalProps } from '@mantine/core';
import { modals } from '@mantine/modals';
import type { ReactNode } from 'react';

/** Shows a dialog until it gives an answer. Closing it in any other way answers `undefined`. */
export function ask<Answer>(
  { title, size }: Pick<ModalProps, 'title' | 'size'>,
  content: (answer: (value?: Answer) => void) => ReactNode,
): Promise<Answer | undefined> {
  return new Promise((resolve) => {
    const modalId = modals.open({
      title,
      size,
      onClose: () => resolve(undefined),
      children: content((value) => {
        resolve(value);
        modals.close(modalId);
      }),
    });
  });
}

export function DialogButtons({ onCancel, children }: { onCancel(): void; children: ReactNode }) {
  return (
    <Group justify="flex-end" gap="xs" mt="lg">
      <Button variant="default" onClick={() => onCancel()}>
        Cancel
      </Button>
      {children}
    </Group>
  );
}

interface Question {
  title: string;
  message: ReactNode;
  /** The label of the button that goes ahead. */
  action: string;
  danger?: boolean;
}

export async function confirm({ title, message, action, danger }: Question): Promise<boolean> {
  const confirmed = await ask<true>({ title }, (answer) => (
    <>
      <Text component="div" size="sm" className="wrap-anywhere">
        {message}
      </Text>
      <DialogButtons onCancel={answer}>
        <Button color={danger ? 'red' : undefined} data-autofocus={!danger || undefined} onClick={() => answer(true)}>
          {action}
        </Button>
      </DialogButtons>
    </>
  ));
  return confirmed ?? false;
}
