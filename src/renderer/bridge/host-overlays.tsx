import { Modal, Text } from '@mantine/core';
import { useEffect, useState } from 'react';
import { describeFailure } from '../../shared/failure.ts';
import { whenHostGone } from './api.ts';
import { FilePicker } from './file-picker.tsx';
import { usePickerRequest } from './picker-request.ts';
import { hostGone } from './transport.ts';

/** What the browser host shows in place of native dialogs. Mounted once. */
export function HostOverlays() {
  const request = usePickerRequest();
  const [gone, setGone] = useState(false);
  useEffect(() => void whenHostGone.then(() => setGone(true)), []);

  return (
    <>
      {request && <FilePicker {...request} />}
      <Modal
        opened={gone}
        onClose={() => setGone(false)}
        title="Disconnected"
        closeButtonProps={{ 'aria-label': 'Close' }}
        zIndex={1001}
        centered
      >
        <Text size="sm">{describeFailure(hostGone())}</Text>
      </Modal>
    </>
  );
}
