import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import type { Retention } from '../../shared/api/history.ts';
import { connectionValuesSchema } from '../../shared/connection.ts';
import { TieoutError } from '../../shared/failure.ts';
import { describeIssues, parseJson } from './parse-json.ts';
import { refuseNewerVersion, storageError } from './storage-error.ts';

const SETTINGS_VERSION = 1;
const NAME = 'settings';

const profileSchema = z.object({
  /** Names the profile in the keychain, and outlives a change of name. */
  id: z.string(),
  name: z.string(),
  engine: z.string(),
  /** Without secrets, though a secret field may hold a `${env:NAME}` reference. */
  values: connectionValuesSchema,
  /** The secret fields that were given a value. */
  secrets: z.array(z.string()),
});
export type Profile = z.infer<typeof profileSchema>;

const recentProjectSchema = z.object({ file: z.string(), name: z.string(), openedAt: z.string() });
export type RecentProject = z.infer<typeof recentProjectSchema>;

const retentionSchema = z.object({ keepRuns: z.int().min(1).optional(), keepDays: z.number().positive().optional() });

/** Loose, since a host may keep keys of its own in the same file. */
const settingsSchema = z.looseObject({
  version: z.literal(SETTINGS_VERSION).default(SETTINGS_VERSION),
  profiles: z.array(profileSchema).default([]),
  recentProjects: z.array(recentProjectSchema).default([]),
  retention: retentionSchema.default({}),
});
type SettingsData = z.infer<typeof settingsSchema>;

/** What `conf` and `electron-store` are both constructed with. */
export interface SettingsOptions {
  cwd: string;
  name: string;
  configName: string;
  configFileMode: number;
  clearInvalidConfig: false;
  deserialize(text: string): Record<string, unknown>;
}

export interface SettingsFile {
  store: Record<string, unknown>;
}

export type OpenSettings = (options: SettingsOptions) => SettingsFile | Promise<SettingsFile>;

/** The settings file. It is read anew each time, since the app and the command line share it. */
export class Settings {
  private readonly folder: string;
  private readonly path: string;
  private readonly open: OpenSettings;
  private file: SettingsFile | undefined;

  constructor(folder: string, open: OpenSettings = openWithConf) {
    this.folder = folder;
    this.path = join(folder, `${NAME}.json`);
    this.open = open;
  }

  async read(): Promise<SettingsData> {
    if (!existsSync(this.path)) return settingsSchema.parse({});
    return this.using('read', (file) => settingsSchema.parse(file.store));
  }

  async update(change: (data: SettingsData) => Partial<SettingsData>): Promise<void> {
    await this.using('saved', (file) => {
      const data = settingsSchema.parse(file.store);
      file.store = settingsSchema.parse({ ...data, ...change(data) });
    });
  }

  async retention(): Promise<Retention> {
    return (await this.read()).retention;
  }

  setRetention(retention: Retention): Promise<void> {
    return this.update(() => ({ retention }));
  }

  private async using<T>(action: string, work: (file: SettingsFile) => T): Promise<T> {
    try {
      this.file ??= await this.open({
        cwd: this.folder,
        name: NAME,
        configName: NAME,
        configFileMode: 0o600,
        clearInvalidConfig: false,
        deserialize: (text) => this.parse(text),
      });
      return work(this.file);
    } catch (error) {
      throw storageError(error, `The settings in ${this.path} cannot be ${action}`, 'Check who may use that file.');
    }
  }

  private parse(text: string): SettingsData {
    const damaged = (problem: string) =>
      new TieoutError(
        'storage',
        `The settings file ${this.path} is damaged, and has been left untouched: ${problem}.`,
        'Correct it, or rename it to start again without saved connections.',
      );
    const data = parseJson(text, damaged);
    refuseNewerVersion(data, SETTINGS_VERSION, `The settings file ${this.path}`);
    const parsed = settingsSchema.safeParse(data);
    if (!parsed.success) throw damaged(describeIssues(parsed.error, data));
    return parsed.data;
  }
}

/** Loading `conf` adds signal handlers that end the process at once, before a run could be cancelled cleanly. */
async function openWithConf(options: SettingsOptions): Promise<SettingsFile> {
  const before = (['SIGINT', 'SIGTERM', 'SIGHUP'] as const).map((signal) => ({
    signal,
    listeners: process.listeners(signal),
  }));
  const { default: Conf } = await import('conf');
  for (const { signal, listeners } of before) {
    for (const listener of process.listeners(signal)) if (!listeners.includes(listener)) process.off(signal, listener);
  }
  return new Conf(options);
}
