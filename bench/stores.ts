import { posix } from 'node:path';
import { startNacos } from '../test/testbed/nacos/index.js';
import { startRedis } from '../test/testbed/redis.js';
import type { StoreServer } from '../test/testbed/store-server.js';
import { startZooKeeper } from '../test/testbed/zookeeper.js';
import { inWindow } from './workload.js';

const BARE_WINDOW = 256;

export interface BenchStore extends StoreServer {
  name: string;
  /** What the restore is measured with. Nacos has no target for it. */
  bulk?: {
    wipe(): Promise<unknown>;
    /** How many entries there are, at next to no cost. */
    size(): Promise<number>;
    /** The store's own library, writing unconditionally through a full pipeline. */
    writeBare(records: { key: string; value: string }[]): Promise<unknown>;
  };
}

export const STORES: Record<string, () => Promise<BenchStore>> = {
  async zookeeper() {
    const server = await startZooKeeper({ fullSpeed: true });
    const size = async () => Number(/Node count: (\d+)/.exec(await server.ask('srvr'))![1]);

    function writeBare(records) {
      const made = new Set(['/']);
      // The server keeps the order of requests, so parents and child go out together.
      const create = (path: string, value = ''): Promise<unknown>[] =>
        made.size === made.add(path).size
          ? []
          : [...create(posix.dirname(path)), server.call('create', path, Buffer.from(value))];
      return inWindow(records.length, BARE_WINDOW, (index) =>
        Promise.all(create(records[index].key, records[index].value)),
      );
    }
    return { ...server, name: 'ZooKeeper', bulk: { wipe: () => server.restart({ wiped: true }), size, writeBare } };
  },

  async redis() {
    const server = await startRedis();
    const writeBare = (records) =>
      server.withClient((client) =>
        inWindow(records.length, BARE_WINDOW, (index) => client.set(records[index].key, records[index].value)),
      );
    const size = async () => Number(await server.call('DBSIZE'));
    return { ...server, name: 'Redis', bulk: { wipe: () => server.call('FLUSHALL'), size, writeBare } };
  },

  nacos: async () => ({ ...(await startNacos()), name: process.env.NACOS_ADDRESS ? 'Nacos' : 'Nacos simulator' }),
};
