import { Button, Text } from '@mantine/core';
import { ask, DialogButtons } from '../common/confirm.tsx';

export function askAboutUnsaved(projectName: string): Promise<'save' | 'discard' | undefined> {
  return ask<'save' | 'discard'>({ title: 'Save your changes?' }, (answer) => (
    <>
      <Text size="sm" className="wrap-anywhere">
        {projectName} has changes that are not saved.
      </Text>
      <DialogButtons onCancel={answer}>
        <Button variant="default" onClick={() => answer('discard')}>
          Don’t save
        </Button>
        <Button data-autofocus onClick={() => answer('save')}>
          Save
        </Button>
      </DialogButtons>
    </>
  ));
}
