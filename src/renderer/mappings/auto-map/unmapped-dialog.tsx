import { Box, Button, Group, SimpleGrid, Stack, Text, Title, UnstyledButton } from '@mantine/core';
import { IconX } from '@tabler/icons-react';
import { useState } from 'react';
import { SIDES, type BySide, type Side } from '../../../shared/failure.ts';
import { ask } from '../../common/confirm.tsx';
import { IconButton } from '../../common/controls.tsx';
import { updateProject, useProject } from '../../project/project-store.ts';
import { SIDE_WORDS } from '../../results/verdict-words.ts';
import { appended, blankMapping, updateMappings, withMappings } from '../mapping-edits.ts';
import { named } from '../paste.ts';

function leaveOut(side: Side, name: string): void {
  updateProject('Leave a table out', ({ unmapped, ...project }) =>
    withMappings(
      { ...project, unmapped: unmapped && { ...unmapped, [side]: unmapped[side].filter((other) => other !== name) } },
      project.mappings,
    ),
  );
}

function UnmappedTables() {
  const unmapped = useProject(({ project }) => project?.unmapped);
  const [picked, setPicked] = useState<Partial<BySide<string>>>({});
  const [source, target] = SIDES.map((side) => unmapped?.[side].find((name) => name === picked[side]));

  function pair() {
    if (source === undefined || target === undefined) return;
    const mapping = { ...blankMapping(), source: { name: source }, target: { name: target } };
    updateMappings('Pair two tables', (all) => appended(all, [named(mapping, all)]));
  }

  return (
    <Stack gap="sm">
      <Text size="sm" c="dimmed">
        Every run warns of these tables, since a forgotten table is a failed migration. Pair two of them, or leave out
        one that was not meant to move.
      </Text>
      <SimpleGrid cols={2}>
        {SIDES.map((side) => (
          <Stack key={side} gap={6} miw={0} role="group" aria-label={`${SIDE_WORDS[side]} only`}>
            <Title order={3}>{SIDE_WORDS[side]} only</Title>
            <Box className="panel" h={260} p={4} style={{ overflowY: 'auto' }}>
              {!unmapped?.[side].length && (
                <Text size="sm" c="dimmed" p="xs">
                  None
                </Text>
              )}
              {unmapped?.[side].map((name) => (
                <Group key={name} gap={2} wrap="nowrap">
                  <UnstyledButton
                    className="list-row wrap-anywhere"
                    aria-current={name === picked[side]}
                    onClick={() => setPicked({ ...picked, [side]: name })}
                  >
                    {name}
                  </UnstyledButton>
                  <IconButton label={`Leave out ${name}`} icon={IconX} onClick={() => leaveOut(side, name)} />
                </Group>
              ))}
            </Box>
          </Stack>
        ))}
      </SimpleGrid>
      <Button ml="auto" disabled={source === undefined || target === undefined} onClick={pair}>
        Pair the two
      </Button>
    </Stack>
  );
}

export function showUnmapped(): void {
  void ask({ title: 'Tables with no partner', size: 680 }, () => <UnmappedTables />);
}
