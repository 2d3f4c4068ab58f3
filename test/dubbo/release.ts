import { describe } from 'vitest';
import { controlPlaneParts } from '../testbed/control-plane.js';
import { type DubboVersion, dubboReleases } from '../testbed/dubbo.js';
import { startNacos } from '../testbed/nacos/index.js';
import { lacks } from '../testbed/part.js';
import { redis, startRedis } from '../testbed/redis.js';
import { startZooKeeper, zookeeper } from '../testbed/zookeeper.js';
import { callsSucceed, emptiedMappingIsHarmless } from './calls.js';
import { noNameIsLost, staleReadOverwritesNothing } from './race.js';
import { recordsAgree } from './records.js';
import { useCenter, useRig } from './rig.js';

/** The operator beside one release of real Dubbo, on each store that the release has. */
export function describeRelease(release: DubboVersion, { hasRedis }: { hasRedis: boolean }) {
  describe.skipIf(lacks(...controlPlaneParts, dubboReleases[release]))(`the operator beside Dubbo ${release}`, () => {
    const rig = useRig(release);

    describe.skipIf(lacks(zookeeper))('on ZooKeeper', () => {
      const center = useCenter(rig, startZooKeeper);
      recordsAgree(release, rig, center);
      callsSucceed(release, rig, center);
      noNameIsLost(rig, center);
      staleReadOverwritesNothing(rig, center);
    });

    describe('on Nacos', () => {
      const center = useCenter(rig, startNacos);
      recordsAgree(release, rig, center);
      callsSucceed(release, rig, center);
      emptiedMappingIsHarmless(release, rig, center);
      noNameIsLost(rig, center);
    });

    if (!hasRedis) return;
    describe.skipIf(lacks(redis, zookeeper))('on Redis', () => {
      recordsAgree(release, rig, useCenter(rig, startRedis, startZooKeeper), { definitionsOnly: true });
    });
  });
}
