import { Autocomplete, Checkbox, Input, Select, TagsInput, Textarea, TextInput } from '@mantine/core';
import type { RuleValue } from '../../shared/rule.ts';
import { SqlEditor } from '../common/sql-editor.tsx';
import { typedValue, type Field } from './rule-fields.ts';

interface FieldInputProps {
  field: Field;
  value: unknown;
  onChange(value: unknown): void;
  error: string | undefined;
  /** Those of the table that the rule is tried on, where they are known. */
  columns: string[];
}

const SIDE_CHOICES = [
  { value: 'source', label: 'Source' },
  { value: 'target', label: 'Target' },
];

export function FieldInput({ field, value, onChange, error, columns }: FieldInputProps) {
  const { label, kind, help, example, wide } = field;
  const wrapper = { label, description: help, error, className: wide ? 'rule-wide' : undefined };
  const props = { ...wrapper, placeholder: example, spellCheck: false };
  const text = value === undefined ? '' : String(value);
  const list = Array.isArray(value) ? (value as RuleValue[]) : [];
  const listProps = { ...props, placeholder: list.length > 0 ? undefined : example, value: list.map(String) };
  switch (kind) {
    case 'sql':
      return (
        <Input.Wrapper size="xs" {...wrapper} labelElement="div">
          <SqlEditor label={label} value={text} onChange={onChange} columns={columns} placeholder={example} />
        </Input.Wrapper>
      );
    case 'conditions': {
      const lines = (typed: string) => typed.split('\n').filter((line) => line.trim() !== '');
      const initial = list.map((condition) => String(condition).replaceAll('\n', ' ')).join('\n');
      return (
        <Textarea
          {...props}
          autosize
          defaultValue={initial}
          onChange={(event) => onChange(lines(event.currentTarget.value))}
        />
      );
    }
    case 'text':
      return <TextInput {...props} value={text} onChange={(event) => onChange(event.currentTarget.value)} />;
    case 'value':
      return (
        <TextInput {...props} value={text} onChange={(event) => onChange(typedValue(event.currentTarget.value))} />
      );
    case 'values': {
      const kept = (typed: string) => list.find((item) => String(item) === typed) ?? typedValue(typed);
      // Values that differ in letter case are different values.
      return <TagsInput {...listProps} allowDuplicates onChange={(texts) => onChange([...new Set(texts)].map(kept))} />;
    }
    case 'column':
      return <Autocomplete {...props} data={columns} value={text} onChange={onChange} />;
    case 'columns':
    case 'names':
      return <TagsInput {...listProps} data={kind === 'columns' ? columns : []} onChange={onChange} />;
    case 'side':
      return (
        <Select
          {...props}
          placeholder="The same as the rule's"
          data={SIDE_CHOICES}
          allowDeselect
          clearable
          clearButtonProps={{ 'aria-label': "Use the rule's side" }}
          value={text || null}
          onChange={(side) => onChange(side ?? undefined)}
        />
      );
    case 'nulls':
      return (
        <Checkbox
          {...wrapper}
          checked={value !== false}
          onChange={(event) => onChange(event.currentTarget.checked ? undefined : false)}
        />
      );
  }
}
