import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { ROOT, runTool } from './tools.ts';

const FOLDERS = ['src', 'resources'];
const FILES = ['package.json', 'package-lock.json', 'electron.vite.config.ts', 'vite.renderer.config.ts'];
const STAMP = path.join(ROOT, 'out', 'built-from');

function inputsNow(): string {
  const inFolders = FOLDERS.flatMap((folder) =>
    readdirSync(path.join(ROOT, folder), { recursive: true, encoding: 'utf8' }).map((file) => path.join(folder, file)),
  );
  return [...FILES, ...inFolders].map((file) => `${file} ${statSync(path.join(ROOT, file)).mtimeMs}`).join('\n');
}

/** Builds everything into out/, unless nothing has changed since the last time. Exits if the build fails. */
export function build(): void {
  const inputs = inputsNow();
  if (existsSync(STAMP) && readFileSync(STAMP, 'utf8') === inputs) return;
  console.error('Building…');
  rmSync(STAMP, { force: true });
  if (!runTool('electron-vite', ['build', '--logLevel', 'warn'])) process.exit(1);
  writeFileSync(STAMP, inputs);
}

if (import.meta.main) build();
