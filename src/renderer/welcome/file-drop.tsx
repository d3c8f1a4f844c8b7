import { Button, Group, Text, ThemeIcon } from '@mantine/core';
import { IconArrowRight, IconFiles } from '@tabler/icons-react';
import { useState } from 'react';
import { TieoutError, type BySide, type Side } from '../../shared/failure.ts';
import { chooseFile, pathsOfDropped } from '../bridge/files.ts';
import { useAction } from '../common/form.tsx';
import { FailureAlert, LoadingState } from '../common/states.tsx';
import { compareFiles, openProject } from '../project/project-actions.ts';

export function FileDrop() {
  const [chosen, setChosen] = useState<Partial<BySide<string>>>({});
  const [over, setOver] = useState(false);

  async function take(more: Partial<BySide<string>>) {
    const { source, target } = { ...chosen, ...more };
    setChosen({ source, target });
    if (source !== undefined && target !== undefined) await compareFiles({ source, target });
  }

  async function drop(files: File[]) {
    if (files.length > 2) throw new TieoutError('invalid_input', 'Drop two files: the source and the target.');
    const [path, otherPath] = await pathsOfDropped(files);
    if (path === undefined) return;
    if (otherPath !== undefined) return take({ source: path, target: otherPath });
    if (/\.tieout\.json$/i.test(path)) return openProject(path);
    return take(chosen.source === undefined ? { source: path } : { target: path });
  }

  async function choose(side: Side) {
    const path = await chooseFile({ title: `Choose the ${side} file` });
    if (path !== undefined) await take({ [side]: path });
  }

  const action = useAction((work: () => Promise<void>) => work());
  const slot = (side: Side) => (
    <Button variant="default" maw={190} disabled={action.busy} onClick={() => void action.start(() => choose(side))}>
      {chosen[side]?.split(/[\\/]/).at(-1) ?? `Choose the ${side}…`}
    </Button>
  );

  return (
    <div
      className="panel welcome-drop"
      data-over={over}
      onDragOver={() => setOver(true)}
      onDragLeave={() => setOver(false)}
      onDrop={({ dataTransfer }) => {
        setOver(false);
        void action.start(() => drop([...dataTransfer.files]));
      }}
    >
      {action.busy && chosen.source !== undefined && chosen.target !== undefined ? (
        <LoadingState label="Reading the files…" />
      ) : (
        <>
          <ThemeIcon variant="light" color="gray" size={48} radius="xl" mb={6}>
            <IconFiles size={24} stroke={1.6} aria-hidden />
          </ThemeIcon>
          <Text fw={600}>Drop two data files here</Text>
          <Text size="sm" c="dimmed">
            CSV, TSV, Excel, JSON Lines or Parquet, in any mix.
          </Text>
          <Group gap="xs" my="xs" wrap="nowrap">
            {slot('source')}
            <IconArrowRight size={16} aria-hidden />
            {slot('target')}
          </Group>
          {action.failure && <FailureAlert failure={action.failure} />}
        </>
      )}
    </div>
  );
}
