import { readFile } from 'node:fs/promises';
import path from 'node:path';

const CONTENT_TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.woff2': 'font/woff2',
};

/**
 * Mantine, AG Grid and CodeMirror write style elements, so inline styles are allowed. They can send nothing out,
 * since no directive names another origin.
 */
const CONTENT_SECURITY_POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self' 'unsafe-inline'",
  "img-src 'self' data:",
  "font-src 'self' data:",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ');

export const SECURITY_HEADERS = {
  'Content-Security-Policy': CONTENT_SECURITY_POLICY,
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Referrer-Policy': 'no-referrer',
  'X-Content-Type-Options': 'nosniff',
  'Cache-Control': 'no-store',
};

/** A file of the built interface with its headers; nothing for a path that is not one. */
export async function readRendererFile(folder: string, urlPath: string) {
  const parts = (urlPath || 'index.html').split('/');
  const contentType = CONTENT_TYPES[path.extname(parts.at(-1) ?? '')];
  if (!contentType || !parts.every((part) => /^[\w-][\w.-]*$/.test(part))) return undefined;
  const body = await readFile(path.join(folder, ...parts)).catch(() => undefined);
  return body && { body, headers: { ...SECURITY_HEADERS, 'Content-Type': contentType } };
}
