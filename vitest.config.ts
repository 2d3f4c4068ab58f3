import { defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';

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

const LONG = /\/test\/(dubbo\/|chaos\/|cluster\/package|install\/(chart|demo|tutorial)|library\/.*oracle)/;

/** With no earlier run to go by, Vitest starts large files first. Our longest are small, and would run alone at the end. */
class LongestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]) {
    const rank = ({ moduleId }: TestSpecification) => (LONG.test(moduleId) ? 0 : 1);
    return (await super.sort(files)).sort((a, b) => a.project.name.localeCompare(b.project.name) || rank(a) - rank(b));
  }
}

export default defineConfig({
  test: {
    // More than two cores can run at once, since most files spend much of their time waiting for a server.
    maxWorkers: 5,
    sequence: { sequencer: LongestFirst },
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
