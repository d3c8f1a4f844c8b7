import { randomBytes, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';

export const LOOPBACK = '127.0.0.1';

export function newToken(): string {
  return randomBytes(24).toString('hex');
}

function sameToken(given: string, token: string): boolean {
  const [left, right] = [Buffer.from(given), Buffer.from(token)];
  return left.length === right.length && timingSafeEqual(left, right);
}

/**
 * Whether a request is addressed to loopback by name, which defeats DNS rebinding, and comes from no other site's
 * page. Any port will do in Host, since an SSH tunnel may change it.
 */
function isLocal({ headers: { host = '', origin } }: IncomingMessage): boolean {
  return /^(127\.0\.0\.1|localhost)(:\d+)?$/.test(host) && (origin === undefined || origin === `http://${host}`);
}

/**
 * The rest of the address of a request that may pass. The token is the first part of every path rather than a
 * cookie, which the browser would also send to every other port of this machine.
 */
export function admit(request: IncomingMessage, token: string): { route: string; query: URLSearchParams } | undefined {
  const [, given = '', route = '', query] = /^\/([^/?]*)\/([^?]*)(?:\?(.*))?$/.exec(request.url ?? '') ?? [];
  return isLocal(request) && sameToken(given, token) ? { route, query: new URLSearchParams(query) } : undefined;
}
