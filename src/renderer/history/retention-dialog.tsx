import { Button, NumberInput, Text } from '@mantine/core';
import { useState } from 'react';
import type { Retention } from '../../shared/api/history.ts';
import { call } from '../bridge/api.ts';
import { ask, DialogButtons } from '../common/confirm.tsx';
import { Form } from '../common/form.tsx';

function RetentionForm({ start, answer }: { start: Retention; answer(retention?: Retention): void }) {
  const [retention, setRetention] = useState(start);
  const limit = (field: keyof Retention, label: string) => (
    <NumberInput
      label={label}
      placeholder="No limit"
      min={1}
      allowDecimal={false}
      allowNegative={false}
      value={retention[field] ?? ''}
      onChange={(value) => setRetention({ ...retention, [field]: Number(value) || undefined })}
    />
  );
  return (
    <Form onSubmit={() => answer(retention)}>
      {limit('keepRuns', 'Runs to keep of each project')}
      {limit('keepDays', 'Days to keep a run')}
      <Text size="sm" c="dimmed">
        Runs beyond these limits are deleted with their stored rows, now and after every run.
      </Text>
      <DialogButtons onCancel={answer}>
        <Button type="submit">Apply</Button>
      </DialogButtons>
    </Form>
  );
}

/** Gives the ids of the runs that the new limits removed. */
export async function editRetention(): Promise<string[] | undefined> {
  const start = await call('history/retention');
  const retention = await ask<Retention>({ title: 'Retention' }, (answer) => (
    <RetentionForm start={start} answer={answer} />
  ));
  return retention && call('history/set-retention', retention);
}
