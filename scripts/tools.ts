import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import path from 'node:path';

export const ROOT = path.resolve(import.meta.dirname, '..');

const PACKAGES: Record<string, string> = { tsc: 'typescript', playwright: '@playwright/test' };

/** Runs a package's command on this Node, with no shell, and says whether it succeeded. */
export function runTool(command: string, args: string[]): boolean {
  const folder = path.join(ROOT, 'node_modules', PACKAGES[command] ?? command);
  const { bin } = JSON.parse(readFileSync(path.join(folder, 'package.json'), 'utf8')) as {
    bin: string | Record<string, string>;
  };
  const program = path.join(folder, typeof bin === 'string' ? bin : (bin[command] ?? ''));
  const { status, signal } = spawnSync(process.execPath, [program, ...args], { cwd: ROOT, stdio: 'inherit' });
  if (signal) process.kill(process.pid, signal);
  return status === 0;
}
