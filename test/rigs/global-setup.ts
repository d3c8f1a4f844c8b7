import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { messageOf } from '../../src/shared/failure.ts';
import { SERVER_VARIABLES } from './databases.ts';
import { startServer } from './servers.ts';

/**
 * The global set-up of vitest and of Playwright, whose workers learn the servers' addresses from the environment.
 * A server whose address is already there is used instead of a new one.
 */
export default async function startServers(): Promise<() => Promise<void>> {
  const folder = await mkdtemp(join(tmpdir(), 'tieout-test-'));
  process.env.TIEOUT_TEST_FOLDER = folder;
  const stops = [() => rm(folder, { recursive: true, force: true })];
  const stopAll = async () => void (await Promise.all(stops.map((stop) => stop())));
  const missing = (['postgres', 'mysql'] as const).filter((engine) => !process.env[SERVER_VARIABLES[engine]]);
  const starts = await Promise.allSettled(
    missing.map(async (engine) => {
      const server = await startServer(engine);
      stops.push(server.stop);
      process.env[SERVER_VARIABLES[engine]] = server.url;
    }),
  );
  for (const start of starts) {
    if (start.status === 'fulfilled') continue;
    if (process.env.CI) {
      await stopAll();
      throw start.reason;
    }
    console.error(`${messageOf(start.reason)}\nThe tests that need this server will fail; the others still run.`);
  }
  return stopAll;
}
