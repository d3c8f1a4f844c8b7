import { app, protocol, session, type BrowserWindow, type IpcMainInvokeEvent } from 'electron';
import { readRendererFile } from '../renderer-files.ts';

const SCHEME = 'tieout';
/** A scheme of its own rather than file:, so that the page can read no other file and gets its policy in a header. */
export const PAGE_URL = `${SCHEME}://app/`;

/** What must be settled before Electron is ready. */
export function confineRenderers(): void {
  protocol.registerSchemesAsPrivileged([
    { scheme: SCHEME, privileges: { standard: true, secure: true, supportFetchAPI: true } },
  ]);
  app.on('web-contents-created', (_event, contents) => {
    // The page may reload itself, and go nowhere else.
    contents.on('will-frame-navigate', (event) => void (event.url === PAGE_URL || event.preventDefault()));
    contents.on('will-attach-webview', (event) => event.preventDefault());
    contents.setWindowOpenHandler(() => ({ action: 'deny' }));
  });
}

export function servePage(rendererFolder: string): void {
  protocol.handle(SCHEME, async ({ url }) => {
    const file = url.startsWith(PAGE_URL) && (await readRendererFile(rendererFolder, new URL(url).pathname.slice(1)));
    return file ? new Response(file.body, { headers: file.headers }) : new Response('Not found.', { status: 404 });
  });
  const isAllowed = (permission: string) => permission === 'clipboard-sanitized-write';
  session.defaultSession.setPermissionCheckHandler((_contents, permission) => isAllowed(permission));
  session.defaultSession.setPermissionRequestHandler((_contents, permission, answer) => answer(isAllowed(permission)));
  // The spell checker would download its dictionaries.
  session.defaultSession.setSpellCheckerEnabled(false);
}

export function isFromPage({ sender, senderFrame }: IpcMainInvokeEvent, window: BrowserWindow): boolean {
  if (window.isDestroyed() || sender !== window.webContents) return false;
  return senderFrame?.parent === null && senderFrame.url.startsWith(PAGE_URL);
}
