import { existsSync } from 'node:fs';
import path from 'node:path';
import { dialog, type BrowserWindow } from 'electron';
import { withExtension, type Choice } from '../../../shared/api/host.ts';

/** Shows a question whose last answer is the one that Escape gives. */
export async function ask<const Answer extends string>(
  window: BrowserWindow,
  message: string,
  detail: string,
  buttons: Answer[],
): Promise<Answer | undefined> {
  const options = { message, detail, buttons, defaultId: 0, cancelId: buttons.length - 1, noLink: true };
  return buttons[(await dialog.showMessageBox(window, { type: 'warning', ...options })).response];
}

export async function choosePath(window: BrowserWindow, choice: Choice): Promise<string | undefined> {
  const { purpose, title, defaultPath } = choice;
  // A native filter knows only what follows the last dot.
  const filters = choice.filters?.map(({ name, extensions }) => ({
    name,
    extensions: [...new Set(extensions.map((extension) => extension.replace(/.*\./, '')))],
  }));
  if (purpose !== 'save') {
    const { canceled, filePaths } = await dialog.showOpenDialog(window, {
      title,
      defaultPath,
      filters: filters && [...filters, { name: 'All files', extensions: ['*'] }],
      properties: [purpose === 'folder' ? 'openDirectory' : 'openFile'],
    });
    return canceled ? undefined : filePaths[0];
  }
  const properties = ['createDirectory' as const, 'showOverwriteConfirmation' as const];
  const { canceled, filePath } = await dialog.showSaveDialog(window, { title, defaultPath, filters, properties });
  if (canceled) return undefined;
  const file = withExtension(filePath, choice);
  // The dialog has asked only about the name as it was typed.
  if (file === filePath || !existsSync(file)) return file;
  const answer = await ask(window, `${path.basename(file)} already exists.`, 'Replace it?', ['Replace', 'Cancel']);
  return answer === 'Replace' ? file : undefined;
}
