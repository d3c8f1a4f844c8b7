import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { ROOT } from './tools.ts';

export const ELECTRON_PACKAGE = path.join(ROOT, 'node_modules', 'electron');

/** Looks without importing `electron`, which would start a download. */
export function electronBinary(): string | undefined {
  const pointer = path.join(ELECTRON_PACKAGE, 'path.txt');
  const binary = existsSync(pointer) && path.join(ELECTRON_PACKAGE, 'dist', readFileSync(pointer, 'utf8'));
  return binary && existsSync(binary) ? binary : undefined;
}

export function hasDisplay(): boolean {
  return process.platform !== 'linux' || Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);
}
