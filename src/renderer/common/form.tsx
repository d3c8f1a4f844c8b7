import { Stack, TextInput, type TextInputProps } from '@mantine/core';
import { useState, type ReactNode } from 'react';
import { describeFailure, toFailure, type Failure } from '../../shared/failure.ts';

export function Form({ onSubmit, children }: { onSubmit(): void; children: ReactNode }) {
  return (
    <form
      noValidate
      onSubmit={(event) => {
        event.preventDefault();
        onSubmit();
      }}
    >
      <Stack gap="sm">{children}</Stack>
    </form>
  );
}

/** An action of a form or a button, with whether it is under way and how it failed. */
export function useAction<Input extends unknown[]>(action: (...input: Input) => Promise<unknown> | unknown) {
  const [state, setState] = useState<{ busy: boolean; failure?: Failure }>({ busy: false });
  async function start(...input: Input) {
    setState({ busy: true });
    try {
      await action(...input);
      setState({ busy: false });
    } catch (error) {
      const failure = toFailure(error);
      setState({ busy: false, failure: failure.code === 'cancelled' ? undefined : failure });
    }
  }
  return { ...state, start, reset: () => setState({ busy: false }) };
}

interface CheckedInputProps extends Omit<TextInputProps, 'value' | 'onChange'> {
  value: string;
  /** Throws when the text is not valid. */
  onChange(text: string): void;
}

/** Passes each keystroke on. Text that is refused stays in the box, with the reason, and changes nothing. */
export function CheckedInput({ value, onChange, error, ...props }: CheckedInputProps) {
  const [typed, setTyped] = useState<{ text: string; problem?: string }>();
  function type(text: string) {
    try {
      onChange(text);
      setTyped({ text });
    } catch (refusal) {
      setTyped({ text, problem: describeFailure(toFailure(refusal)) });
    }
  }
  return (
    <TextInput
      {...props}
      spellCheck={false}
      value={typed?.text ?? value}
      error={typed?.problem ?? error}
      onChange={(event) => type(event.currentTarget.value)}
      onBlur={() => setTyped(undefined)}
    />
  );
}
