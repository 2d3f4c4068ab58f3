// Instances that come, go and flap, and the rule that is checked all the time: nothing that a live instance needs is
// missing. Here a delay is the length of something, not a wait for a result.
import { setTimeout as delay } from 'node:timers/promises';
import { instanceNode } from '../support/live-registry.js';
import type { NacosServer } from '../testbed/nacos/index.js';
import type { Center } from './centers.js';
import type { Random } from './random.js';

/** In the names of these applications, their interfaces and their namespace. */
export const LIVE = 'live';
const CHECK_EVERY_MS = 50;
/** An instance counts once it has been registered for this long, since a removal may be on its way as it registers. */
const SETTLE_MS = 4000;
/** A new leader allows for a gap of two retry periods. One that a busy machine makes longer counts as a new start. */
const GAP_MS = { planned: 700, longest: 1000 };

export interface Release {
  application: string;
  revision: string;
  interfaceName: string;
  /** A ZooKeeper root or a Nacos group, other than the usual one. */
  group?: string;
}

interface Instance extends Release {
  port: number;
  isListed: boolean;
  unlistedAt?: number;
  countsFrom: number;
  /** What it found in the center when it began to count. */
  needs?: Need[];
}

type Need = 'revision' | 'name';

let lastPort = 30_000;

/** The instances in a center's own registry. */
export function createInstances(center: Center, random: Random) {
  const { server, layout, alone } = center;
  const running = new Set<Instance>();
  const tally = { flaps: 0, checks: 0 };
  const violations = new Set<string>();

  function list(instance: Instance, isListed: boolean) {
    const { application, port, group } = instance;
    const node = instanceNode(instance, '192.0.2.1', port);
    Object.assign(instance, { isListed, unlistedAt: isListed ? undefined : Date.now() });
    if (center.name === 'zookeeper') {
      const path = `/${group ?? 'services'}/${application}/${node.id}`;
      return isListed ? server.put(path, JSON.stringify(node)) : server.delete(path);
    }
    const registration = {
      serviceName: application,
      groupName: group ?? 'DEFAULT_GROUP',
      ip: node.address,
      port,
      metadata: node.payload.metadata,
    };
    return (server as NacosServer)[isListed ? 'register' : 'deregister'](registration);
  }

  const startAgain = (instance: Instance) =>
    Object.assign(instance, { needs: undefined, countsFrom: Date.now() + SETTLE_MS });

  /** What the center has of a release. */
  async function stored({ application, revision, interfaceName }: Release) {
    const [record, names] = await Promise.all([
      server.get(layout.app(application, revision)),
      server.get(layout.mapping(interfaceName)),
    ]);
    return [...(record ? ['revision'] : []), ...(names?.split(',').includes(application) ? ['name'] : [])] as Need[];
  }

  async function check(instance: Instance) {
    // A busy machine can keep an instance waiting for its turn to register again.
    if (Date.now() - (instance.unlistedAt ?? Infinity) > GAP_MS.longest) startAgain(instance);
    if (Date.now() < instance.countsFrom) return;
    const found = await stored(instance);
    const missing = (instance.needs ??= found).filter((need) => !found.includes(need));
    tally.checks += instance.needs.length;
    const { application, revision, interfaceName } = instance;
    for (const need of missing)
      violations.add(
        `lost while in use: the ${need} of ${application} ${revision} ${interfaceName} (in ${center.name})`,
      );
  }

  // As Dubbo does, they register again, and write nothing again.
  center.onRestart.push(async (wiped) => {
    for (const instance of running) {
      if (instance.isListed) await list(instance, true);
      if (wiped) startAgain(instance);
    }
  });

  return {
    tally,
    violations,
    isStored: (release: Release) => alone(async () => (await stored(release)).length === 2),
    /** Gives the function that stops it. */
    async start(release: Release) {
      const instance: Instance = { ...release, port: ++lastPort, isListed: false, countsFrom: Infinity };
      await alone(async () => {
        await list(instance, true);
        running.add(startAgain(instance));
      });
      return () => alone(() => (running.delete(instance), list(instance, false)));
    },
    async keepChecking(signal: AbortSignal) {
      while (!signal.aborted) {
        await alone(() => Promise.all([...running].map(check)));
        await delay(CHECK_EVERY_MS);
      }
    },
    async keepFlapping(signal: AbortSignal) {
      while (!signal.aborted) {
        await delay(300 + random.below(500));
        const flapping = [...running].filter(({ needs }) => needs && random.below(2) === 0);
        const listAll = (isListed: boolean) =>
          Promise.all(flapping.filter((each) => running.has(each)).map((each) => list(each, isListed)));
        const began = await alone(async () => [Date.now(), await listAll(false)][0] as number);
        await delay(random.below(GAP_MS.planned));
        await alone(async () => {
          await listAll(true);
          if (Date.now() - began > GAP_MS.longest) flapping.forEach(startAgain);
          else tally.flaps += flapping.length;
        });
      }
    },
  };
}
