import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: 'test/rigs/global-setup.ts',
    // Both libraries probe cloud metadata addresses as they load, unless told not to.
    env: { SNOWFLAKE_DISABLE_PLATFORM_DETECTION: 'true', METADATA_SERVER_DETECTION: 'none' },
    pool: 'forks',
    testTimeout: 120_000,
    hookTimeout: 300_000,
  },
});
