import { describe } from 'vitest';
import { lacks } from '../testbed/part.js';
import { redis, startRedis, startRedisCluster, startRedisSentinel } from '../testbed/redis.js';
import { valkey } from '../testbed/valkey.js';
import { describeStoreContract, describeStoreFaults } from './contract.js';

describe.skipIf(lacks(redis))('Redis', () => {
  describeStoreContract('one server', startRedis);
  describeStoreContract('a cluster', startRedisCluster);
  describeStoreContract('a master behind a sentinel', startRedisSentinel);
  describeStoreContract('a server without client tracking', async () => {
    const server = await startRedis({ config: ['user default on nopass ~* &* +@all -client'] });
    return { ...server, address: `${server.address}?poll-period=50` };
  });
  describeStoreFaults('one server', startRedis);
});

describe.skipIf(lacks(valkey))('Valkey', () => {
  describeStoreContract('one server', () => startRedis({ product: valkey }));
  describeStoreContract('a cluster', () => startRedisCluster({ product: valkey }));
});
