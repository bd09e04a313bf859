import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.{ts,tsx}'],
    setupFiles: ['test/support/setup.ts'],
    // Limits for a hang, not measures of speed.
    testTimeout: 90_000,
    hookTimeout: 90_000,
    expect: { poll: { timeout: 45_000, interval: 50 } },
    // End-to-end tests mostly wait, so more of them run at once than there are cores.
    maxWorkers: 3,
    maxConcurrency: 4,
  },
});
