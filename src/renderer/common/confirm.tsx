import { Button, Group, Modal, Text, type ModalProps } from '@mantine/core';
import type { ReactNode } from 'react';
import { create } from 'zustand';
import { usePickerRequest } from '../bridge/picker-request.ts';

type DialogLook = Pick<ModalProps, 'title' | 'size'>;

interface Dialog extends DialogLook {
  id: number;
  content: ReactNode;
  dismiss(): void;
}

// A stack of its own, because a dialog must keep what was typed in it while another asks for a password.
const useDialogs = create<Dialog[]>(() => []);
let lastId = 0;

export function isDialogOpen(): boolean {
  return useDialogs.getState().length > 0;
}

/** Shows a dialog until it gives an answer. Closing it in any other way answers `undefined`. */
export function ask<Answer>(
  look: DialogLook,
  content: (answer: (value?: Answer) => void) => ReactNode,
): Promise<Answer | undefined> {
  return new Promise((resolve) => {
    const id = ++lastId;
    const opener = document.activeElement;
    const answer = (value?: Answer) => {
      useDialogs.setState((dialogs) => dialogs.filter((dialog) => dialog.id !== id), true);
      if (opener instanceof HTMLElement) setTimeout(() => document.activeElement === document.body && opener.focus());
      resolve(value);
    };
    useDialogs.setState((dialogs) => [...dialogs, { ...look, id, content: content(answer), dismiss: answer }], true);
  });
}

/** Mounted once. */
export function Dialogs() {
  const dialogs = useDialogs();
  const picking = usePickerRequest() !== undefined;
  return dialogs.map(({ id, content, dismiss, ...look }, index) => {
    const onTop = !picking && index === dialogs.length - 1;
    return (
      <Modal
        key={id}
        {...look}
        opened
        onClose={() => dismiss()}
        zIndex={200 + index}
        closeOnEscape={onTop}
        closeOnClickOutside={false}
        trapFocus={onTop}
        returnFocus={false}
      >
        {content}
      </Modal>
    );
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
