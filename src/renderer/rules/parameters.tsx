import { Button, Group, Input, Select, Stack, TagsInput, TextInput } from '@mantine/core';
import { IconPlus, IconX } from '@tabler/icons-react';
import { useState } from 'react';
import { parameterSchema, type Parameter } from '../../shared/rule.ts';
import { IconButton } from '../common/controls.tsx';
import { typedValue } from './rule-fields.ts';

type Entry = [name: string, parameter: Parameter];

interface ParametersProps {
  initial: Record<string, Parameter> | undefined;
  onChange(params: Record<string, Parameter> | undefined): void;
  error: string | undefined;
}

const TYPES = parameterSchema.shape.type.options;

/** The lines are kept apart from the rule, since two may share a name while one is being typed. */
export function Parameters({ initial = {}, onChange, error }: ParametersProps) {
  const [entries, setEntries] = useState<Entry[]>(Object.entries(initial));
  function change(changed: Entry[]) {
    setEntries(changed);
    onChange(changed.length > 0 ? Object.fromEntries(changed) : undefined);
  }
  const repeated = entries.find(([name], index) => entries.findIndex(([other]) => other === name) < index);
  return (
    <Input.Wrapper
      size="xs"
      label="Parameters"
      labelElement="div"
      description="Each {{ name }} in the rule's SQL becomes a literal of its type. {{ table }} is the table itself."
      error={repeated ? `Two parameters are named "${repeated[0]}".` : error}
      className="rule-wide"
    >
      <Stack gap={6} mt={6} align="flex-start">
        {entries.map((entry, index) => (
          <ParameterLine
            key={index}
            entry={entry}
            number={index + 1}
            onChange={(changed) => change(changed ? entries.with(index, changed) : entries.toSpliced(index, 1))}
          />
        ))}
        <Button
          variant="subtle"
          size="compact-sm"
          leftSection={<IconPlus size={14} />}
          onClick={() => change([...entries, ['', { type: 'string', value: '' }]])}
        >
          Add a parameter
        </Button>
      </Stack>
    </Input.Wrapper>
  );
}

function ParameterLine({ entry, number, onChange }: { entry: Entry; number: number; onChange(entry?: Entry): void }) {
  const [name, parameter] = entry;
  const { type, value = '' } = parameter;
  const values = value === '' ? [] : [value].flat();
  const setValue = (changed: Parameter['value']) => onChange([name, { ...parameter, value: changed }]);
  const kept = (typed: string) => values.find((item) => String(item) === typed) ?? typedValue(typed);
  const valueProps = { 'aria-label': `Value of parameter ${number}`, placeholder: 'Value', flex: 1, spellCheck: false };
  return (
    <Group gap={6} wrap="nowrap" w="100%" align="flex-start">
      <TextInput
        aria-label={`Name of parameter ${number}`}
        placeholder="Name"
        w={150}
        spellCheck={false}
        value={name}
        onChange={(event) => onChange([event.currentTarget.value, parameter])}
      />
      <Select
        aria-label={`Type of parameter ${number}`}
        w={110}
        data={TYPES}
        value={type}
        onChange={(chosen) =>
          chosen && onChange([name, { type: chosen, value: chosen === 'array' ? values : (values[0] ?? '') }])
        }
      />
      {type === 'array' ? (
        <TagsInput
          {...valueProps}
          allowDuplicates
          value={values.map(String)}
          onChange={(texts) => setValue(texts.map(kept))}
        />
      ) : (
        <TextInput
          {...valueProps}
          value={String(value)}
          onChange={({ currentTarget: { value: text } }) => setValue(type === 'string' ? text : typedValue(text))}
        />
      )}
      <IconButton label={`Remove parameter ${number}`} icon={IconX} onClick={() => onChange()} />
    </Group>
  );
}
