import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import type { Store } from '../../src/stores/contract.js';
import { lacks } from '../testbed/part.js';
import { type RedisOptions, redis, startRedis } from '../testbed/redis.js';
import { valkey } from '../testbed/valkey.js';
import { follow, listAll, openStore } from './contract.js';

const revisionOf = (application: string, filler = '') =>
  JSON.stringify({ app: application, revision: 'r1', services: {}, filler });
const keysOf = (count: number) => Array.from({ length: count }, (_, index) => `app${index}:r1`);

/** Writes a key whenever it is missing, at once and for ever: only the store can keep this from looping. */
function keepStored(store: Store, key: string, value: string) {
  const state = { failure: undefined as Error | undefined, busy: 0, repair };
  let turn = Promise.resolve();
  function repair() {
    state.busy++;
    turn = turn
      .then(async () => void ((await store.read(key)) ?? (await store.write(key, value, undefined))))
      .catch((error) => error)
      .then((failure) => void Object.assign(state, { failure, busy: state.busy - 1 }));
  }
  store.watch(key, repair);
  repair();
  return state;
}

describe.each([redis, valkey])('on a $name that others use too', (product) => {
  const test = it.skipIf(lacks(product));

  async function start(options: RedisOptions = {}) {
    const server = await startRedis({ product, ...options, config: ['appendonly no', ...(options.config ?? [])] });
    onTestFinished(() => server.stop());
    const info = async (name: string) =>
      Number(new RegExp(`^${name}[:=](\\d+)`, 'm').exec(String(await server.call('INFO', 'all')))?.[1] ?? 0);
    return {
      ...server,
      info,
      fill: (pattern: string, count: number, value: string) =>
        server.call(
          'EVAL',
          `for i = 1, ${count} do redis.call('SET', ARGV[1]:format(i), ARGV[2]) end`,
          0,
          pattern,
          value,
        ),
      limitMemory: async (spareBytes: number) => {
        await server.call('CONFIG', 'SET', 'maxmemory-policy', 'allkeys-lru');
        await server.call('CONFIG', 'SET', 'maxmemory', (await info('used_memory')) + spareBytes);
      },
    };
  }

  test("lists without fetching or tracking other people's values, and evicts none", async () => {
    const server = await start();
    const cached = JSON.stringify({ name: 'x'.repeat(5000) });
    for (const pattern of ['user:%d', 'session:%032x', 'queue:consumer:%d']) {
      await server.fill(pattern, 1000, pattern.startsWith('queue') ? 'x'.repeat(5000) : cached);
    }
    await server.put('visit:1', '{"app":"shop","user":7}');
    await server.call('HSET', 'cart:1', 'item', '1');
    const digest = 'a'.repeat(32);
    const dubbos = {
      'shop:r1': revisionOf('shop'),
      'shop:r2': '{\n  "services": {},\n  "revision": "r2",\n  "app": "shop"\n}',
      [`cut:${digest}`]: '{"app":"cu',
      'a.B:::provider:shop': 'damaged',
      'Greeter:consumer:shop': '{"application":"shop","side":"consumer"}',
    };
    for (const [key, value] of Object.entries(dubbos)) await server.put(key, value);
    await server.limitMemory(2_000_000);

    const { store } = openStore(server.address);
    await follow(store, 'watched:r1');
    const sentBefore = await server.info('total_net_output_bytes');
    const listed = await listAll(store);
    await store.read('user:1');
    expect(Object.fromEntries(listed.map(({ key, value }) => [key, value]))).toEqual(dubbos);
    expect((await server.info('total_net_output_bytes')) - sentBefore).toBeLessThan(1_500_000);
    expect([await server.info('tracking_total_keys'), await server.info('evicted_keys')]).toEqual([1, 0]);
    expect(await store.warnings?.()).toEqual([]);
  });

  test('asks for few large records at a time, since replies take memory too', async () => {
    const server = await start();
    await server.fill('app%d:r1', 300, revisionOf('app', 'x'.repeat(60_000)));
    await server.limitMemory(5_000_000);
    expect(await listAll(openStore(server.address).store)).toHaveLength(300);
    expect(await server.info('evicted_keys')).toBe(0);
  });

  test('notices what its own writes evict, stops on a server that is too small, and goes on when there is room', async () => {
    const server = await start();
    const { store } = openStore(server.address);
    await follow(store, 'watched:r1');
    await server.limitMemory(1_500_000);
    const keys = keysOf(60);
    const records: ReturnType<typeof keepStored>[] = [];
    for (const key of keys) {
      records.push(keepStored(store, key, revisionOf('app', 'x'.repeat(40_000))));
      await expect.poll(() => records.every(({ busy }) => busy === 0), { interval: 1 }).toBe(true);
    }
    const missing = async () => {
      const present = await server.keys();
      return keys.filter((key) => !present.includes(key));
    };
    const failing = () => keys.filter((_, index) => records[index].failure?.message.includes('too small'));
    await expect.poll(async () => String(await missing()) === String(failing())).toBe(true);
    expect(failing().length).toBeGreaterThan(10);
    expect(await store.warnings?.()).toMatchObject([{ reason: 'KeysEvicted' }]);

    async function retry() {
      for (const record of records) record.repair();
      await expect.poll(() => records.every(({ busy }) => busy === 0)).toBe(true);
    }
    await retry();
    expect(await server.info('cmdstat_set:calls')).toBeLessThanOrEqual(2 * keys.length);
    await server.call('CONFIG', 'SET', 'maxmemory', '100mb');
    await retry();
    expect([await missing(), failing()]).toEqual([[], []]);
  });

  test('misses no change when the tracking table is too small, and does not read in a loop', async () => {
    const server = await start({ config: ['tracking-table-max-keys 10'] });
    const keys = keysOf(60);
    const { store } = openStore(server.address, { parameters: { 'poll-period': '100' } });
    const followers = await Promise.all(keys.map((key) => follow(store, key)));
    for (const value of ['one', 'two']) {
      for (const key of keys) await server.put(key, value);
      await expect.poll(() => followers.map((seen) => seen.value)).toEqual(keys.map(() => value));
    }
    const calls = () => followers.reduce((sum, seen) => sum + seen.calls, 0);
    const polls = () => server.info('cmdstat_mget:calls');
    // At rest, several polls pass and no listener is woken.
    await expect
      .poll(async () => {
        const [callsBefore, pollsBefore] = [calls(), await polls()];
        await expect.poll(polls).toBeGreaterThan(pollsBefore + 2);
        return calls() - callsBefore;
      })
      .toBe(0);
    expect(calls()).toBeLessThan(20 * keys.length);
  });

  test('names EVAL when the server has it disabled, and still reads', async () => {
    const server = await start({ config: ['rename-command EVAL ""'] });
    await server.put('shop:r1', revisionOf('shop'));
    const { store } = openStore(server.address);
    for (const key of ['shop:r2', 'dubbo:mapping#a.B']) {
      await expect(store.write(key, 'x', undefined)).rejects.toMatchObject({
        reason: 'CasUnsupported',
        message: expect.stringContaining('EVAL disabled'),
      });
    }
    expect(await listAll(store)).toHaveLength(1);
  });

  test('reads after a failed snapshot, and says why it cannot write', async () => {
    const server = await start({ config: ['save 3600 1'] });
    await server.put('shop:r1', revisionOf('shop'));
    await server.put('dubbo:mapping#a.B', 'shop');
    const [folder] = Object.values((await server.call('CONFIG', 'GET', 'dir')) as object).slice(-1);
    mkdirSync(join(folder, 'dump.rdb'));
    await server.call('BGSAVE');
    await expect.poll(() => server.call('PING').catch(String)).toContain('MISCONF');

    const { store } = openStore(server.address);
    expect(await listAll(store)).toHaveLength(2);
    expect((await follow(store, 'dubbo:mapping#a.B')).value).toBe('shop');
    for (const key of ['shop:r2', 'dubbo:mapping#a.C']) {
      await expect(store.write(key, 'x', undefined)).rejects.toThrow('cannot save to disk');
    }
  });
});
