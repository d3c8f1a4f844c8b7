import { defineConfig } from 'vitest/config';

/** These install every package several times over, and so are a step of their own: `npm test install`. */
export default defineConfig({ test: { include: ['test/ship/*.slow.ts'], testTimeout: 900_000, hookTimeout: 120_000 } });
