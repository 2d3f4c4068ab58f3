import { expect, it } from 'vitest';
import { controlPlaneParts } from '../testbed/control-plane.js';
import { lacks } from '../testbed/part.js';
import { redis } from '../testbed/redis.js';
import { zookeeper } from '../testbed/zookeeper.js';
import { runChaos } from './chaos.js';

it.skipIf(lacks(...controlPlaneParts, zookeeper, redis))(
  'a round of faults leaves no violation',
  { timeout: 600_000 },
  async () => {
    const { violations, injected, changes, live, foreignNames } = await runChaos({ seed: 1, faults: 8 });
    expect(violations).toEqual([]);
    expect(injected).toHaveLength(8);
    expect(Math.min(foreignNames, changes.create, live.checks)).toBeGreaterThan(0);
  },
);
