import path from 'node:path';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: 'test/rigs/global-setup.ts',
    // Keeps drivers from probing cloud metadata addresses as they load, and tests out of the real keychain.
    env: { SNOWFLAKE_DISABLE_PLATFORM_DETECTION: 'true', METADATA_SERVER_DETECTION: 'none', TIEOUT_KEYCHAIN: 'off' },
    // Outside Electron, importing its package would start a download.
    alias: { electron: path.join(import.meta.dirname, 'test/hosts/electron-stand-in.ts') },
    server: { deps: { inline: ['electron-store'] } },
    pool: 'forks',
    testTimeout: 120_000,
    hookTimeout: 300_000,
  },
});
