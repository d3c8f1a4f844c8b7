import { z } from 'zod';
import { call } from './declare.ts';

const fileFilterSchema = z.object({
  name: z.string(),
  /** Without the leading dot, such as `csv` or `tieout.json`. */
  extensions: z.array(z.string()),
});

const choiceSchema = z.object({
  purpose: z.enum(['file', 'folder', 'save']),
  title: z.string(),
  filters: z.array(fileFilterSchema).optional(),
  /** A folder or a file to start at; when saving, it may be a bare file name. */
  defaultPath: z.string().optional(),
});
export type Choice = z.infer<typeof choiceSchema>;

const listingSchema = z.object({
  folder: z.string(),
  /** Absent at the top of a drive. */
  parent: z.string().optional(),
  /** The requested path, where that is not a folder. */
  file: z.object({ path: z.string(), exists: z.boolean() }).optional(),
  entries: z.array(z.object({ name: z.string(), path: z.string(), isFolder: z.boolean() })),
  places: z.array(z.object({ name: z.string(), path: z.string() })),
});
export type Listing = z.infer<typeof listingSchema>;

const documentSchema = z.object({ title: z.string(), unsaved: z.boolean(), path: z.string().optional() });
export type DocumentState = z.infer<typeof documentSchema>;

const noticeSchema = z.object({ title: z.string(), body: z.string() });
export type Notice = z.infer<typeof noticeSchema>;

/** What the native menu, and its shortcuts in a browser, ask of the interface. */
export const COMMANDS = {
  new: { label: 'New Project', shortcut: 'CmdOrCtrl+N' },
  open: { label: 'Open Project…', shortcut: 'CmdOrCtrl+O' },
  sample: { label: 'Open the Sample', shortcut: undefined },
  save: { label: 'Save', shortcut: 'CmdOrCtrl+S' },
  'save-as': { label: 'Save As…', shortcut: 'CmdOrCtrl+Shift+S' },
  'import-mappings': { label: 'Import Mappings…', shortcut: undefined },
  'export-mappings': { label: 'Export Mappings…', shortcut: undefined },
  run: { label: 'Run All', shortcut: 'F5' },
  'cancel-run': { label: 'Cancel Run', shortcut: 'Shift+F5' },
} as const;
export type Command = keyof typeof COMMANDS;

export const hostCalls = {
  /** The interface is listening: a project that the shell asked for can be announced now. */
  'host/ready': call(z.void(), z.void()),
};

/** Answered by the desktop host only. */
export const desktopCalls = {
  'desktop/choose': call(choiceSchema, z.string().optional()),
  'desktop/set-document': call(documentSchema, z.void()),
  'desktop/notify': call(noticeSchema, z.void()),
  'desktop/close': call(z.void(), z.void()),
};

/** Answered by the browser host only, which has no native dialogs. */
export const browserCalls = {
  'browser/list-folder': call(z.object({ path: z.string().optional(), from: z.string().optional() }), listingSchema),
  'browser/prepare-download': call(z.object({ name: z.string() }), z.object({ path: z.string(), url: z.string() })),
};

export const hostEvents = {
  'host/command': z.enum(Object.keys(COMMANDS) as Command[]),
  'host/open-project': z.object({ path: z.string() }),
  'host/save-and-close': z.void(),
};

/** What the desktop host's preload script exposes as `window.tieout`. */
export interface DesktopBridge {
  call(name: string, input: unknown): Promise<unknown>;
  listen(listener: (name: string, payload: unknown) => void): void;
  pathOf(file: File): string;
}

export function windowTitle({ title, unsaved }: DocumentState): string {
  return title ? `${unsaved ? '• ' : ''}${title} – Tieout` : 'Tieout';
}

/** Completes a name that the user typed without one of the extensions on offer. */
export function withExtension(path: string, { filters = [] }: Choice): string {
  const extensions = filters.flatMap((filter) => filter.extensions);
  const [usual] = extensions;
  if (!usual || extensions.some((known) => known === '*' || path.toLowerCase().endsWith(`.${known}`))) return path;
  // Save dialogs add the last part of a double extension by themselves.
  const last = usual.slice(usual.lastIndexOf('.'));
  return `${last.startsWith('.') && path.endsWith(last) ? path.slice(0, -last.length) : path}.${usual}`;
}
