import { app, Menu, type BrowserWindow, type MenuItemConstructorOptions } from 'electron';
import { COMMANDS, type Command } from '../../../shared/api/host.ts';

const SEPARATOR = { type: 'separator' } as const;

export function installMenus(window: BrowserWindow, send: (command: Command) => void): void {
  const item = (command: Command): MenuItemConstructorOptions => ({
    id: command,
    label: COMMANDS[command].label,
    accelerator: COMMANDS[command].shortcut,
    click: () => send(command),
  });
  const isMac = process.platform === 'darwin';
  const template: (MenuItemConstructorOptions | false)[] = [
    isMac && { role: 'appMenu' },
    {
      label: '&File',
      submenu: [
        item('new'),
        item('open'),
        item('sample'),
        SEPARATOR,
        item('save'),
        item('save-as'),
        SEPARATOR,
        item('import-mappings'),
        item('export-mappings'),
        SEPARATOR,
        { role: isMac ? 'close' : 'quit' },
      ],
    },
    { role: 'editMenu' },
    {
      label: '&View',
      submenu: [
        { role: 'resetZoom' },
        { role: 'zoomIn' },
        { role: 'zoomOut' },
        SEPARATOR,
        { role: 'togglefullscreen' },
        ...(app.isPackaged ? [] : [{ role: 'toggleDevTools' } as const]),
      ],
    },
    { label: '&Run', submenu: [item('run'), item('cancel-run')] },
    isMac ? { role: 'windowMenu' } : { role: 'help', submenu: [{ role: 'about' }] },
  ];
  Menu.setApplicationMenu(Menu.buildFromTemplate(template.filter((entry) => entry !== false)));

  window.webContents.on('context-menu', (_event, { isEditable, selectionText }) => {
    const roles = isEditable ? (['cut', 'copy', 'paste', 'selectAll'] as const) : (['copy'] as const);
    if (isEditable || selectionText) Menu.buildFromTemplate(roles.map((role) => ({ role }))).popup({ window });
  });
}
