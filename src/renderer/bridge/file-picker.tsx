import { Alert, Button, Checkbox, Group, Modal, NavLink, ScrollArea, Stack, Text, TextInput } from '@mantine/core';
import { IconArrowUp, IconFile, IconFolder } from '@tabler/icons-react';
import { useEffect, useEffectEvent, useState } from 'react';
import { withExtension, type Choice, type Listing } from '../../shared/api/host.ts';
import { describeFailure, toFailure } from '../../shared/failure.ts';
import { call } from './api.ts';
import type { PickerRequest } from './picker-request.ts';

const MOST_SHOWN = 300;
const ACTIONS = { file: 'Open', folder: 'Choose', save: 'Save' };
let lastFolder: string | undefined;

function matchesFilters(name: string, { filters }: Choice): boolean {
  const extensions = filters?.flatMap((filter) => filter.extensions) ?? ['*'];
  return extensions.some((extension) => extension === '*' || name.toLowerCase().endsWith(`.${extension}`));
}

/** Browses the folders of the machine that the browser host runs on. */
export function FilePicker({ choice, finish }: PickerRequest) {
  const [listing, setListing] = useState<Listing>();
  const [typed, setTyped] = useState(
    choice.purpose === 'save' ? (choice.defaultPath?.split(/[\\/]/).at(-1) ?? '') : '',
  );
  const [showAll, setShowAll] = useState(false);
  const [problem, setProblem] = useState<string>();
  const [toReplace, setToReplace] = useState<string>();

  async function look(path: string | undefined): Promise<Listing | undefined> {
    setProblem(undefined);
    setToReplace(undefined);
    try {
      const found = await call('browser/list-folder', { path, from: listing?.folder ?? lastFolder });
      setListing(found);
      return found;
    } catch (error) {
      setProblem(describeFailure(toFailure(error)));
      return undefined;
    }
  }

  const start = useEffectEvent(async () => (await look(choice.defaultPath)) ?? look('~'));
  useEffect(() => void start(), []);

  function accept(path: string, folder: string | undefined) {
    lastFolder = folder;
    finish(path);
  }

  async function submit(path: string) {
    let found = await look(path);
    if (!found) return;
    if (found.file === undefined)
      return choice.purpose === 'folder' ? accept(found.folder, found.parent) : setTyped('');
    const completed = choice.purpose === 'save' ? withExtension(found.file.path, choice) : found.file.path;
    if (completed !== found.file.path) found = await look(completed);
    if (!found?.file) return;
    const { file, folder } = found;
    if (choice.purpose === 'save') return file.exists ? setToReplace(file.path) : accept(file.path, folder);
    if (choice.purpose === 'file' && file.exists) return accept(file.path, folder);
    setProblem(`There is no ${choice.purpose} ${file.path}.`);
  }

  const entries = (listing?.entries ?? []).filter(({ name, isFolder }) => {
    if (!isFolder && choice.purpose === 'folder') return false;
    return showAll || (!name.startsWith('.') && (isFolder || matchesFilters(name, choice)));
  });

  return (
    <Modal
      opened
      onClose={() => finish(undefined)}
      title={choice.title}
      size={760}
      zIndex={1000}
      closeButtonProps={{ 'aria-label': 'Close' }}
      centered
    >
      <form
        onSubmit={(event) => {
          event.preventDefault();
          void submit(typed);
        }}
      >
        <Stack gap="sm">
          <Group gap="sm" wrap="nowrap">
            <Button
              variant="default"
              size="xs"
              flex="none"
              leftSection={<IconArrowUp size={14} />}
              disabled={!listing?.parent}
              onClick={() => void look(listing?.parent)}
            >
              Up
            </Button>
            <Text size="sm" ff="monospace" style={{ overflowWrap: 'anywhere' }}>
              {listing?.folder}
            </Text>
          </Group>
          <Group gap="sm" align="stretch" wrap="nowrap">
            <ScrollArea h={280} w={150} flex="none" role="group" aria-label="Places">
              {listing?.places.map(({ name, path }) => (
                <NavLink
                  key={name}
                  component="button"
                  type="button"
                  py={4}
                  label={name}
                  onClick={() => void look(path)}
                />
              ))}
            </ScrollArea>
            <ScrollArea
              h={280}
              flex={1}
              bd="1px solid var(--mantine-color-default-border)"
              bdrs="sm"
              role="group"
              aria-label="Folder contents"
            >
              {entries.slice(0, MOST_SHOWN).map(({ name, path, isFolder }) => (
                <NavLink
                  key={path}
                  component="button"
                  type="button"
                  py={4}
                  label={name}
                  active={!isFolder && name === typed}
                  leftSection={
                    isFolder ? (
                      <IconFolder size={16} role="img" aria-label="Folder" />
                    ) : (
                      <IconFile size={16} aria-hidden />
                    )
                  }
                  onClick={() => (isFolder ? void look(path) : setTyped(name))}
                  onDoubleClick={isFolder ? undefined : () => void submit(path)}
                />
              ))}
              {listing && (entries.length === 0 || entries.length > MOST_SHOWN) && (
                <Text size="sm" p="sm">
                  {entries.length === 0
                    ? 'Nothing to choose in this folder.'
                    : `${entries.length - MOST_SHOWN} more are not shown. Type the name below.`}
                </Text>
              )}
            </ScrollArea>
          </Group>
          <TextInput
            label="Name or path"
            placeholder={choice.purpose === 'folder' ? 'Leave empty for the folder above' : undefined}
            value={typed}
            error={problem}
            onChange={(event) => {
              setTyped(event.currentTarget.value);
              setToReplace(undefined);
            }}
            autoComplete="off"
            spellCheck={false}
            data-autofocus
          />
          {toReplace && (
            <Alert color="yellow" p="xs">
              <Group justify="space-between" wrap="nowrap">
                <Text size="sm" style={{ overflowWrap: 'anywhere' }}>
                  {toReplace} already exists.
                </Text>
                <Button size="xs" variant="default" flex="none" onClick={() => accept(toReplace, listing?.folder)}>
                  Replace
                </Button>
              </Group>
            </Alert>
          )}
          <Group gap="sm">
            <Checkbox label="Show all files" mr="auto" checked={showAll} onChange={() => setShowAll(!showAll)} />
            <Button variant="default" onClick={() => finish(undefined)}>
              Cancel
            </Button>
            <Button type="submit" disabled={choice.purpose !== 'folder' && typed.trim() === ''}>
              {ACTIONS[choice.purpose]}
            </Button>
          </Group>
        </Stack>
      </form>
    </Modal>
  );
}
