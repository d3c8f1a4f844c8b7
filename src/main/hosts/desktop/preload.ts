import { contextBridge, ipcRenderer, webUtils } from 'electron';
import type { DesktopBridge } from '../../../shared/api/host.ts';
import { CALL_CHANNEL, EVENT_CHANNEL } from './channels.ts';

const bridge: DesktopBridge = {
  call: (name, input) => ipcRenderer.invoke(CALL_CHANNEL, name, input),
  // The IPC event stays here: through it the page could reach every channel.
  listen: (listener) => void ipcRenderer.on(EVENT_CHANNEL, (_event, name: string, payload) => listener(name, payload)),
  pathOf: (file) => webUtils.getPathForFile(file),
};

contextBridge.exposeInMainWorld('tieout', bridge);
