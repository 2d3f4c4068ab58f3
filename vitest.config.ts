import { defineConfig } from 'vitest/config';

// Generous limits: tests wait on conditions, so only a failing one ever reaches them.
const limits = { testTimeout: 180_000, hookTimeout: 180_000, expect: { poll: { timeout: 60_000, interval: 25 } } };

export default defineConfig({
  test: {
    maxWorkers: 3,
    projects: [
      { test: { name: 'unit', include: ['test/unit/**/*.test.ts'], ...limits } },
      { test: { name: 'servers', include: ['test/{stores,cli,library,install,chaos}/**/*.test.ts'], ...limits } },
      {
        test: {
          name: 'cluster',
          include: ['test/{cluster,dubbo}/**/*.test.ts'],
          globalSetup: 'test/support/shared-cluster.ts',
          ...limits,
        },
      },
    ],
  },
});
