import { windowTitle, type Command, type DocumentState, type Notice } from '../../shared/api/host.ts';
import { call, on } from './api.ts';
import { desktop } from './transport.ts';

const keepUnsaved = (event: BeforeUnloadEvent) => event.preventDefault();

/** Titles the window, and has it ask before closing while there are unsaved changes. */
export function setDocument(state: DocumentState): void {
  document.title = windowTitle(state);
  if (desktop) void call('desktop/set-document', state);
  else if (state.unsaved) addEventListener('beforeunload', keepUnsaved);
  else removeEventListener('beforeunload', keepUnsaved);
}

/** Tells a user who is looking elsewhere; does nothing while the window has the focus. */
export function notify(notice: Notice): void {
  if (desktop) void call('desktop/notify', notice);
  else if (!document.hasFocus() && 'Notification' in window) void notifyInBrowser(notice);
}

async function notifyInBrowser({ title, body }: Notice): Promise<void> {
  if ((await Notification.requestPermission()) !== 'granted') return;
  new Notification(title, { body }).addEventListener('click', () => window.focus());
}

/** A browser keeps Ctrl+N and F5 for itself. */
function commandOfKey({ key, ctrlKey, metaKey, shiftKey, altKey }: KeyboardEvent): Command | undefined {
  if (!(ctrlKey || metaKey) || altKey) return undefined;
  if (key.toLowerCase() === 's') return shiftKey ? 'save-as' : 'save';
  return key.toLowerCase() === 'o' && !shiftKey ? 'open' : undefined;
}

/** Commands from the native menu or, in a browser, from the shortcuts that a page may have. */
export function onCommand(listener: (command: Command) => void): () => void {
  if (desktop) return on('host/command', listener);
  const onKey = (event: KeyboardEvent) => {
    const command = commandOfKey(event);
    if (!command) return;
    event.preventDefault();
    if (!event.repeat) listener(command);
  };
  addEventListener('keydown', onKey);
  return () => removeEventListener('keydown', onKey);
}

/** A project file that the shell or the command line asks for, also one asked for before the page loaded. */
export function onOpenProject(listener: (path: string) => void): () => void {
  const stop = on('host/open-project', ({ path }) => listener(path));
  // A host that has gone is shown by the overlay.
  call('host/ready').catch(() => undefined);
  return stop;
}

/** The user chose to save while closing the window. It closes if `save` reports that the project was saved. */
export function onSaveBeforeClose(save: () => Promise<boolean>): () => void {
  return on('host/save-and-close', async () => {
    if (await save()) await call('desktop/close');
  });
}
