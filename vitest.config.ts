import { defineConfig } from 'vitest/config';

// Go's collector otherwise takes a good part of what the API server, kubectl and helm cost. They inherit this.
process.env.GOGC ??= '400';

export const common = {
  // Generous limits: tests wait on conditions, so only a failing one ever reaches them.
  testTimeout: 180_000,
  hookTimeout: 180_000,
  expect: { poll: { timeout: 60_000, interval: 25 } },
  // A worker runs file after file and loads the source once, so a test must undo what it mocks.
  isolate: false,
};

export default defineConfig({
  test: {
    // More than two cores can run at once, since most files spend much of their time waiting for a server.
    maxWorkers: 5,
    projects: [
      { test: { name: 'unit', include: ['test/unit/**/*.test.ts'], ...common } },
      {
        test: { name: 'servers', include: ['test/{stores,sources,cli,library,install,chaos}/**/*.test.ts'], ...common },
      },
      {
        test: {
          name: 'cluster',
          include: ['test/{cluster,dubbo}/**/*.test.ts'],
          globalSetup: 'test/support/shared-cluster.ts',
          ...common,
        },
      },
    ],
  },
});
