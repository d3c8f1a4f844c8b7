import type { DesktopBridge } from '../../shared/api/host.ts';
import { TieoutError } from '../../shared/failure.ts';

export type Transport = Pick<DesktopBridge, 'call' | 'listen'>;

/** Present in the desktop app only. */
export const desktop = (globalThis as { tieout?: DesktopBridge }).tieout;

export function hostGone(): TieoutError {
  return new TieoutError(
    'connection_lost',
    'Tieout is no longer running.',
    'Start it again, and open its new address.',
  );
}

/** One socket carries calls and events, so that they arrive in the order in which the host sent them. */
export function socketTransport(onGone: () => void): Transport {
  const socket = new WebSocket(new URL('api', location.href.replace(/^http/, 'ws')));
  const pending = new Map<number, PromiseWithResolvers<unknown>>();
  const settled = new Promise((resolve) => {
    socket.addEventListener('open', resolve);
    socket.addEventListener('close', resolve);
  });
  let lastId = 0;
  let listener: Parameters<Transport['listen']>[0] | undefined;

  socket.addEventListener('message', ({ data }: MessageEvent<string>) => {
    const message = JSON.parse(data) as { id: number; reply: unknown } | { event: string; payload: unknown };
    if ('event' in message) return listener?.(message.event, message.payload);
    pending.get(message.id)?.resolve(message.reply);
    pending.delete(message.id);
  });
  socket.addEventListener('close', () => {
    for (const { reject } of pending.values()) reject(hostGone());
    pending.clear();
    onGone();
  });

  return {
    async call(name, input) {
      await settled;
      if (socket.readyState !== WebSocket.OPEN) throw hostGone();
      const reply = Promise.withResolvers<unknown>();
      pending.set(++lastId, reply);
      socket.send(JSON.stringify({ id: lastId, name, input }));
      return reply.promise;
    },
    listen(next) {
      listener = next;
    },
  };
}
