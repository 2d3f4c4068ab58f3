import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { lacks } from '../testbed/part.js';
import { freePort } from '../testbed/process.js';
import { redis, startRedis, startRedisCluster, startRedisSentinel } from '../testbed/redis.js';
import { follow, freshRecords, openStore } from './contract.js';
import { CLUSTER_GRANTS } from './redis-grants.js';

const password = 'data-secret';

describe.skipIf(lacks(redis))('the Redis store on a cluster', () => {
  let cluster: Awaited<ReturnType<typeof startRedisCluster>>;
  beforeAll(
    async () =>
      void (cluster = await startRedisCluster({
        password,
        config: [`user dubbo on >${password} ${CLUSTER_GRANTS.join(' ')}`],
      })),
  );
  afterAll(() => cluster?.stop());

  it('hears of changes on every master, starting from any seed that answers', async () => {
    const { store } = openStore(cluster.address.replace('//', `//127.0.0.1:${await freePort()},`), { password });
    const keys = Array.from({ length: 30 }, () => store.keyOf(freshRecords().definition));
    const followers = await Promise.all(keys.map((key) => follow(store, key)));
    for (const key of keys) await cluster.put(key, key);
    await expect.poll(() => followers.map(({ value }) => value)).toEqual(keys);
    for (const node of cluster.nodes) expect(await node.keys()).toContainEqual(expect.stringMatching(/\.metaData$/));
  });

  it('follows a key while its slot moves, and resyncs when it has, with the grants that the manual lists', async () => {
    const { store, reported } = openStore(cluster.address, { username: 'dubbo', password });
    const key = store.keyOf(freshRecords().app);
    await store.write(key, 'one', undefined);
    const slot = Number(await cluster.nodes[0].call('CLUSTER', 'KEYSLOT', key));
    const [from, to] = [0, 1].map((step) => cluster.nodes[(Math.floor(slot / 5462) + step) % 3]);
    const [fromId, toId] = [String(await from.call('CLUSTER', 'MYID')), String(await to.call('CLUSTER', 'MYID'))];
    await to.call('CLUSTER', 'SETSLOT', slot, 'IMPORTING', fromId);
    await from.call('CLUSTER', 'SETSLOT', slot, 'MIGRATING', toId);
    await from.call('MIGRATE', '127.0.0.1', to.port, key, 0, 60_000, 'AUTH', password);
    expect(await store.write(key, 'two', await store.read(key))).toBe(true);

    for (const node of new Set([to, ...cluster.nodes])) await node.call('CLUSTER', 'SETSLOT', slot, 'NODE', toId);
    expect((await store.read(key))?.value).toBe('two');
    await expect.poll(() => reported.ups).toBeGreaterThan(1);
    const seen = await follow(store, key);
    await to.put(key, 'three');
    await expect.poll(() => seen.value).toBe('three');
  });

  it('says so when cluster=true is missing or out of place', async () => {
    await expect(openStore(cluster.nodes[0].address, { password }).store.connect()).rejects.toThrow('add cluster=true');
    const single = await startRedis();
    onTestFinished(() => single.stop());
    await expect(openStore(`${single.address}?cluster=true`).store.connect()).rejects.toThrow('drop cluster=true');
  });

  it('is down while a master is, and moves to the replica that takes its place', async () => {
    const { store, reported } = openStore(cluster.address, { password });
    const keys = Array.from({ length: 30 }, () => store.keyOf(freshRecords().app));
    const replica = await cluster.addReplica(cluster.nodes[2]);
    await store.connect();
    await cluster.nodes[2].kill();
    await expect.poll(() => reported.up).toBe(false);
    await replica.call('CLUSTER', 'FAILOVER', 'TAKEOVER');
    await expect.poll(() => reported.up).toBe(true);
    for (const key of keys) expect(await store.write(key, 'after', undefined)).toBe(true);
    expect((await replica.keys()).filter((key) => keys.includes(key))).not.toEqual([]);
  });
});

describe.skipIf(lacks(redis))('the Redis store behind a sentinel', () => {
  let group: Awaited<ReturnType<typeof startRedisSentinel>>;
  beforeAll(async () => void (group = await startRedisSentinel({ password, sentinelPassword: 'sentinel-secret' })));
  afterAll(() => group?.stop());

  const open = (parameters = {}) =>
    openStore(group.address, { password, parameters: { 'sentinel-password': 'sentinel-secret', ...parameters } });

  it('names what is wrong with the address', async () => {
    await expect(open({ 'sentinel-password': password }).store.connect()).rejects.toMatchObject({
      reason: 'AuthenticationFailed',
    });
    await expect(open({ 'sentinel-master': 'other' }).store.connect()).rejects.toThrow('no master "other"');
    const direct = openStore(`redis://:sentinel-secret@127.0.0.1:${group.port}`);
    await expect(direct.store.connect()).rejects.toThrow('add sentinel-master');
  });

  it('reads from a replica that it is pointed at, and says why it cannot write', async () => {
    const { store, reported } = openStore(group.nodes[1].address, { password });
    expect(await store.read('shop:r1')).toBeUndefined();
    await expect(store.write('shop:r1', 'x', undefined)).rejects.toThrow('read-only replica');
    expect(reported.ups).toBe(1);
  });

  it('leaves a deposed master that still answers, and resyncs with the new one', async () => {
    const { store, reported } = open();
    const key = store.keyOf(freshRecords().app);
    await store.connect();
    await group.failover();
    await expect.poll(() => reported.up && reported.ups > 1).toBe(true);
    const seen = await follow(store, key);
    await store.write(key, 'ours', undefined);
    expect(await group.nodes[1].get(key)).toBe('ours');
    await group.put(key, 'theirs');
    await expect.poll(() => seen.value).toBe('theirs');
  });
});

describe.skipIf(lacks(redis))('the Redis store behind sentinels, on a master that is being deposed', () => {
  it('does not confirm a removal that the next master lacks', async () => {
    const group = await startRedisSentinel();
    onTestFinished(() => group.stop());
    const [master, replica] = group.nodes;
    const { store } = openStore(group.address);
    await store.write('shop:r1', 'x', undefined);
    await expect.poll(() => replica.get('shop:r1')).toBe('x');
    await replica.call('REPLICAOF', 'NO', 'ONE');

    const removal = store.remove('shop:r1', (await store.read('shop:r1'))!).catch((error) => error.reason);
    await expect.poll(() => master.get('shop:r1')).toBeUndefined();
    await master.kill();
    expect(await removal).toBe('CenterUnreachable');
  });
});

describe.skipIf(lacks(redis))('the Redis store on a master that is demoted', () => {
  it('reconnects, since its host name may lead to the new master', async () => {
    const server = await startRedis();
    onTestFinished(() => server.stop());
    const { store, reported } = openStore(server.address);
    await store.connect();
    await server.call('REPLICAOF', '127.0.0.1', await freePort());
    await expect(store.write('shop:r1', 'x', undefined)).rejects.toThrow('became a replica');
    await expect.poll(() => reported.ups).toBe(2);
  });
});
