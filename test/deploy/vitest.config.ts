import { defineConfig } from 'vitest/config';
import { common } from '../../vitest.config.js';

export default defineConfig({
  test: {
    maxWorkers: 3,
    projects: [
      {
        test: {
          name: 'deploy',
          include: ['test/deploy/*.test.ts'],
          globalSetup: 'test/support/shared-cluster.ts',
          ...common,
        },
      },
      {
        test: {
          name: 'helm 3',
          include: ['test/install/{chart,templates}.test.ts'],
          env: { TEST_ON_HELM_3: 'true' },
          ...common,
        },
      },
    ],
  },
});
