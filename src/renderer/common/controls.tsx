import { ActionIcon, TextInput, Tooltip, type TextInputProps } from '@mantine/core';
import { IconSearch, type Icon } from '@tabler/icons-react';
import type { Ref } from 'react';

interface IconButtonProps {
  label: string;
  icon: Icon;
  /** Shown instead of the label when the pointer rests on the button. */
  hint?: string;
  disabled?: boolean;
  onClick(): void;
}

export function IconButton({ label, icon: Icon, hint, disabled, onClick }: IconButtonProps) {
  return (
    <Tooltip label={hint ?? label}>
      <ActionIcon
        aria-label={label}
        disabled={disabled}
        bg={disabled ? 'transparent' : undefined}
        onClick={() => onClick()}
      >
        <Icon size={17} stroke={1.7} aria-hidden />
      </ActionIcon>
    </Tooltip>
  );
}

interface SearchBoxProps extends Omit<TextInputProps, 'onChange'> {
  ref?: Ref<HTMLInputElement>;
  label: string;
  value: string;
  onChange(text: string): void;
}

export function SearchBox({ label, onChange, ...props }: SearchBoxProps) {
  return (
    <TextInput
      type="search"
      aria-label={label}
      placeholder={label}
      leftSection={<IconSearch size={14} aria-hidden />}
      onChange={(event) => onChange(event.currentTarget.value)}
      {...props}
    />
  );
}
