import { startNacos } from '../testbed/nacos/index.js';
import type { Part } from '../testbed/part.js';
import { redis, startRedis } from '../testbed/redis.js';
import type { StoreServer } from '../testbed/store-server.js';
import { startZooKeeper, zookeeper } from '../testbed/zookeeper.js';

/** Each built-in store, for `describe.each`. */
export const centers: { scheme: 'zookeeper' | 'redis' | 'nacos'; parts: Part[]; start(): Promise<StoreServer> }[] = [
  { scheme: 'zookeeper', parts: [zookeeper], start: startZooKeeper },
  { scheme: 'redis', parts: [redis], start: startRedis },
  { scheme: 'nacos', parts: [], start: startNacos },
];
