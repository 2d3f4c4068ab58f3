import { setTimeout as delay } from 'node:timers/promises';
import { behindNacosProxy, realNacosAddress, startNacos, withParameters } from '../testbed/nacos/index.js';
import { startProxy } from '../testbed/proxy.js';
import { startRedis, startRedisSentinel } from '../testbed/redis.js';
import type { StoreServer } from '../testbed/store-server.js';
import { startZooKeeper } from '../testbed/zookeeper.js';
import { layouts, MAPPED_INTERFACES } from './model.js';
import type { Random } from './random.js';

/** How long the operator waits on a store. */
export const STORE_TIMEOUT_MS = 2000;
export const SESSION_MS = 6000;

const starters = {
  async zookeeper() {
    const server = await startZooKeeper({ config: [`maxSessionTimeout=${SESSION_MS}`] });
    const proxy = await startProxy(server.port);
    return { server, proxy, layout: layouts.zookeeper, address: `zookeeper://127.0.0.1:${proxy.port}` };
  },
  async redis() {
    const server = await startRedis();
    const proxy = await startProxy(server.port);
    return { server, proxy, layout: layouts.redis, address: `redis://127.0.0.1:${proxy.port}` };
  },
  async sentinel() {
    const server = await startRedisSentinel();
    return { server, sentinel: server, layout: layouts.redis, address: server.address };
  },
  async nacos() {
    const server = await startNacos();
    const proxy = await behindNacosProxy(server);
    return { server, proxy, layout: layouts.nacos, address: proxy.address, isBorrowed: Boolean(realNacosAddress) };
  },
};

export const CENTER_NAMES = Object.keys(starters) as (keyof typeof starters)[];

interface Started {
  server: StoreServer;
  layout: typeof layouts.redis;
  address: string;
  proxy?: Pick<Awaited<ReturnType<typeof startProxy>>, 'blackHole' | 'cutReplies' | 'heal' | 'stop'>;
  sentinel?: Awaited<ReturnType<typeof startRedisSentinel>>;
  /** Somebody else's server, which is not ours to kill. */
  isBorrowed?: boolean;
}

/** A store, the operator's way to it, and the providers and other users that share it with the operator. */
export async function startCenter(name: keyof typeof starters, random: Random) {
  const started: Started = await starters[name]();
  const { server, layout } = started;
  const foreignRecords = new Map([
    [layout.definition('chaos.Api0', '1', 'stranger'), '{"canonicalName":"chaos.Api0","parameters":{}}'],
    [layout.app('app0', 'theirs'), '{"app":"app0","revision":"theirs","services":{}}'],
    [layout.app('app0', 'settings'), 'server.port=8080'],
  ]);
  /** Each name whose addition the store acknowledged, with its mapping's key. */
  const foreignNames: [key: string, name: string][] = [];
  let [turn, added]: [Promise<unknown>, number] = [Promise.resolve(), 0];

  /** Faults that lose data by nature take turns with the providers, so that any other loss is the operator's. */
  function alone<Result>(work: () => Promise<Result>) {
    const result = turn.then(work);
    turn = result.catch(() => undefined);
    return result;
  }

  async function plant() {
    foreignNames.length = 0;
    for (const [key, value] of foreignRecords) await server.put(key, value);
  }

  await plant();
  return {
    ...started,
    name,
    address: withParameters(started.address, `timeout=${STORE_TIMEOUT_MS}`),
    foreignRecords,
    foreignNames,
    alone,
    /** Called before anyone else has a turn. */
    onRestart: [] as ((wiped: boolean) => Promise<void>)[],
    /** After a wipe. */
    plant,
    async addForeignNames(signal: AbortSignal) {
      while (!signal.aborted) {
        const [key, application] = [layout.mapping(random.pick(MAPPED_INTERFACES)), `foreign-${added++}`];
        // A provider whose write fails has been promised nothing.
        await alone(() =>
          server.addMappingName(key, application).then(
            () => foreignNames.push([key, application]),
            () => undefined,
          ),
        );
        await delay(random.below(30));
      }
    },
    /** Keeps the mappings short over a long run. Only while nothing else writes. */
    async dropForeignNames() {
      for (const key of new Set(foreignNames.splice(0).map(([mapping]) => mapping))) {
        const ours = (await server.get(key))?.split(',').filter((each) => each && !each.startsWith('foreign-'));
        await (ours?.length ? server.put(key, ours.join()) : server.delete(key));
      }
    },
    stop: () => Promise.all([started.proxy?.stop(), server.stop()]),
  };
}

export type Center = Awaited<ReturnType<typeof startCenter>>;
