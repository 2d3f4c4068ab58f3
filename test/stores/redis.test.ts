import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { makeCertificates, openssl } from '../testbed/certificates.js';
import { lacks } from '../testbed/part.js';
import { startProxy } from '../testbed/proxy.js';
import { type RedisServer, redis, startRedis } from '../testbed/redis.js';
import { follow, freshRecords, listAll, openStore } from './contract.js';
import { GRANTS } from './redis-grants.js';

describe.skipIf(lacks(redis))('the Redis store', () => {
  const password = 'default-secret';
  let server: RedisServer;
  beforeAll(async () => void (server = await startRedis({ password })));
  afterAll(() => server?.stop());

  function open(options = {}) {
    const opened = openStore(server.address, { password, ...options });
    const { definition, mapping } = freshRecords();
    return { ...opened, key: opened.store.keyOf(definition), mappingKey: opened.store.keyOf(mapping) };
  }

  async function openAs(username: string, rules: string[], parameters = {}) {
    await server.call('ACL', 'SETUSER', username, 'on', '>user-secret', ...rules);
    return open({ username, password: 'user-secret', parameters });
  }

  async function callsOf(command: string) {
    const statistics = String(await server.call('INFO', 'commandstats'));
    return Number(new RegExp(`cmdstat_${command}:calls=(\\d+)`).exec(statistics)?.[1] ?? 0);
  }

  describe('records', () => {
    it("writes without expiry, clearing a provider's, which it lists", async () => {
      const { store, key } = open();
      await server.call('SET', key, 'theirs', 'EX', 1000);
      const entry = (await listAll(store)).find((listed) => listed.key === key);
      expect(entry?.expiresInMs).toBeGreaterThan(500_000);
      await store.write(key, 'ours', entry);
      expect(await server.call('TTL', key)).toBe(-1);
    });

    it('tells consumers of each change to a mapping, and of no conflict', async () => {
      const { store } = open({ group: 'east' });
      await server.withClient(async (lent) => {
        const consumer = lent.duplicate();
        onTestFinished(() => consumer.disconnect());
        const messages: string[] = [];
        await consumer.on('message', (_channel, message) => messages.push(message)).subscribe('east:mapping:queues');
        await store.write('east:mapping#a.B$C', 'shop', undefined);
        await store.write('east:mapping#a.B$C', 'conflict', undefined);
        await store.remove('east:mapping#a.B$C', (await store.read('east:mapping#a.B$C'))!);
        await store.write('east:mapping#a.Last', 'shop', undefined);
        await expect.poll(() => messages).toEqual(['a.B$C', 'a.B$C', 'a.Last']);
      });
    });

    it('leaves a key of another type alone, and fails no call beside it', async () => {
      const { store, key, mappingKey } = open({ group: 'taken' });
      await server.call('RPUSH', 'jobs:queue', 'job');
      await server.call('SET', 'taken:mapping', 'text');
      const foreign = { status: 'rejected', reason: { reason: 'ForeignRecord' } };
      const keys = ['jobs:queue', mappingKey, key];
      expect(await Promise.allSettled(keys.map((each) => store.read(each)))).toMatchObject([
        foreign,
        foreign,
        { value: undefined },
      ]);
      const writes = keys.map((each) => store.write(each, 'x', undefined));
      expect(await Promise.allSettled(writes)).toMatchObject([foreign, foreign, { value: true }]);
      expect(await server.call('LRANGE', 'jobs:queue', 0, -1)).toEqual(['job']);
    });

    it('can replace a value that is not UTF-8', async () => {
      const { store, key } = open();
      await server.withClient((client) => client.set(key, Buffer.from([0xff, 0xfe])));
      expect(await store.write(key, 'mended', await store.read(key))).toBe(true);
    });

    it('does not depend on the script cache', async () => {
      const { store, key } = open();
      await store.write(key, 'one', undefined);
      await server.call('SCRIPT', 'FLUSH');
      expect(await store.write(key, 'two', await store.read(key))).toBe(true);
    });

    it('runs a write whose reply was lost only once', async () => {
      const proxy = await startProxy(server.port);
      onTestFinished(() => proxy.stop());
      const { store, reported } = openStore(`redis://:${password}@127.0.0.1:${proxy.port}?timeout=60000`);
      await store.connect();
      const before = await callsOf('eval');
      proxy.cutReplies();
      await expect(store.write('once:r1', 'x', undefined)).rejects.toMatchObject({ reason: 'CenterUnreachable' });
      proxy.heal();
      await expect.poll(() => reported.ups).toBe(2);
      await store.read('once:r1');
      expect((await callsOf('eval')) - before).toBeLessThanOrEqual(1);
    });

    it('keeps to its database, and lists older layouts there under keys that work', async () => {
      const { store } = open({ parameters: { database: '3' } });
      const expected = {
        'a.B:::provider:shop': undefined,
        'a.B:provider:shop': 'Dubbo 2.7.2',
        'a.B:provider:shop.metaData': 'Dubbo 2.7.0',
      };
      for (const key of [...Object.keys(expected), 'plain', 'a:b:c']) await store.write(key, '{}', undefined);
      expect(await server.get('a.B:::provider:shop')).toBeUndefined();
      const listed = await listAll(store);
      expect(listed.map(({ key, olderLayout }) => [key, olderLayout]).sort()).toEqual(Object.entries(expected).sort());
      for (const entry of listed) expect(await store.remove(entry.key, (await store.read(entry.key))!)).toBe(true);
    });

    it('refuses a database that does not exist rather than write to the first', async () => {
      const { store, key } = open({ parameters: { database: '99' } });
      await expect(store.write(key, 'x', undefined)).rejects.toMatchObject({ reason: 'InvalidCenter' });
      expect(await server.get(key)).toBeUndefined();
    });
  });

  describe('changes', () => {
    it('wakes only the listener whose field changed, at a few round trips for thousands', async () => {
      const { store } = open({ group: 'many' });
      const keys = Array.from({ length: 5000 }, (_, index) => `many:mapping#a.B${index}`);
      const followers = await Promise.all(keys.map((key) => follow(store, key)));
      const before = await callsOf('hmget');
      await server.put(keys[7], 'shop');
      await expect.poll(() => followers[7].value).toBe('shop');
      expect(followers.filter(({ calls }) => calls > 0)).toEqual([followers[7]]);
      expect((await callsOf('hmget')) - before).toBeLessThan(10);
    });

    it('announces a mapping that is put back as it was before our write', async () => {
      const { store, mappingKey } = open();
      await server.put(mappingKey, 'theirs');
      const seen = await follow(store, mappingKey);
      await store.write(mappingKey, 'theirs,ours', await store.read(mappingKey));
      await expect.poll(() => seen.value).toBe('theirs,ours');
      await server.put(mappingKey, 'theirs');
      await expect.poll(() => seen.value).toBe('theirs');
    });

    it('wakes the listeners of a hash that is replaced by another type, and again when it is back', async () => {
      const { store, mappingKey } = open({ group: 'replaced' });
      const seen = await follow(store, mappingKey);
      await server.call('SET', 'replaced:mapping', 'text');
      await expect.poll(() => seen.calls).toBeGreaterThan(0);
      await expect(store.read(mappingKey)).rejects.toMatchObject({ reason: 'ForeignRecord' });
      await server.call('DEL', 'replaced:mapping');
      await server.put(mappingKey, 'shop');
      await expect.poll(() => seen.value).toBe('shop');
    });

    it("announces a provider's expiry on the same text, also when it polls, and then the expiry itself", async () => {
      for (const { store, key } of [open(), await openAs('polling', [...GRANTS, '-client'], { 'poll-period': '20' })]) {
        await server.put(key, 'same');
        const seen = await follow(store, key);
        await server.call('SET', key, 'same', 'EX', 1000);
        await expect.poll(() => seen.calls).toBeGreaterThan(0);
        expect((await store.read(key))?.expiresInMs).toBeGreaterThan(500_000);
        await server.call('PEXPIRE', key, 50);
        await expect.poll(() => seen.value).toBeUndefined();
      }
    });

    it.each(['FLUSHDB', 'FLUSHALL'])('asks for a full resync after %s', async (command) => {
      const { store, reported, key } = open();
      const seen = await follow(store, key);
      await server.call(command);
      await expect.poll(() => reported.ups).toBe(2);
      await store.read(key);
      await server.put(key, 'later');
      await expect.poll(() => seen.value).toBe('later');
    });

    it('starts afresh when only the connection that hears of changes is lost', async () => {
      const { store, reported, key } = open();
      await follow(store, key);
      await server.call('CLIENT', 'KILL', 'TYPE', 'pubsub');
      await expect.poll(() => reported.ups).toBe(2);
    });
  });

  describe('access', () => {
    it.each([{ password: 'guess-1234' }, { password: undefined }, { username: 'nobody', password: 'guess-1234' }])(
      'reports the credentials %j as refused, without showing them',
      async (credentials) => {
        const failure = await open(credentials)
          .store.connect()
          .catch((error) => error);
        expect(failure).toMatchObject({ reason: 'AuthenticationFailed' });
        expect(`${failure.stack} ${JSON.stringify(failure)}`).not.toContain('guess-1234');
      },
    );

    it('does everything with the grants that the manual lists, and without polling', async () => {
      const { store, key, mappingKey } = await openAs('documented', GRANTS, {
        'poll-period': '9999999',
      });
      for (const each of [key, mappingKey]) {
        const seen = await follow(store, each);
        expect(await store.write(each, 'ours', undefined)).toBe(true);
        await server.put(each, 'theirs');
        await expect.poll(() => seen.value).toBe('theirs');
        const entry = (await listAll(store)).find((listed) => listed.key === each);
        expect(await store.remove(each, entry!)).toBe(true);
      }
      await open({ username: 'documented', password: 'user-secret', parameters: { database: '1' } }).store.connect();
      expect(JSON.stringify(await server.call('ACL', 'LOG'))).not.toContain('documented');
    });

    it('polls for a user who may only read, write, script and publish', async () => {
      const rules = ['~*', '&dubbo:*', '+@read', '+@write', '+@scripting', '+publish'];
      const { store, key } = await openAs('tight', rules, { 'poll-period': '50' });
      const seen = await follow(store, key);
      await server.put(key, 'theirs');
      await expect.poll(() => seen.value).toBe('theirs');
    });

    it('names EVAL when the user may not run it', async () => {
      const { store, key } = await openAs('scriptless', [...GRANTS, '-eval']);
      await expect(store.write(key, 'x', undefined)).rejects.toThrow('denies the command EVAL');
    });

    it('lists records, and no other value, for a user who may not look at a prefix', async () => {
      const { store } = await openAs('earlier', [...GRANTS, '-getrange'], { database: '4' });
      await store.write('shop:r1', '{"app":"shop","revision":"r1","services":{}}', undefined);
      await store.write('cache:1', '{"app":"shop"}', undefined);
      expect((await listAll(store)).map(({ key }) => key)).toEqual(['shop:r1']);
    });

    it('changes no mapping when it may not tell consumers', async () => {
      const { store, mappingKey } = await openAs('mute', [...GRANTS, 'resetchannels']);
      await expect(store.write(mappingKey, 'shop', undefined)).rejects.toMatchObject({
        reason: 'AuthenticationFailed',
      });
      expect(await server.get(mappingKey)).toBeUndefined();
    });

    it('fails only the key that is closed to it', async () => {
      const { store, key } = await openAs('narrow', [...GRANTS, 'resetkeys', '~org.example.*']);
      const denied = { reason: { reason: 'AuthenticationFailed' } };
      const writes = ['closed:r1', key].map((each) => store.write(each, 'x', undefined));
      expect(await Promise.allSettled(writes)).toMatchObject([denied, { value: true }]);
      const reads = ['closed:r1', key].map((each) => store.read(each));
      expect(await Promise.allSettled(reads)).toMatchObject([denied, { value: { value: 'x' } }]);
    });
  });
});

describe.skipIf(lacks(redis, openssl))('the Redis store over TLS', () => {
  it('connects only when each side trusts the other', async () => {
    const [tls, other] = [await makeCertificates(), await makeCertificates()];
    const server = await startRedis({ tls });
    onTestFinished(() => server.stop());
    const identity = { 'tls.crt': tls.client.cert, 'tls.key': tls.client.key };
    const open = (parameters: Record<string, string>) => openStore(server.address, { parameters }).store;

    for (const trust of [
      { 'ca.crt': tls.ca.cert },
      { 'tls-ca-file': tls.ca.certFile, 'tls-server-name': 'localhost' },
    ]) {
      const store = open({ ...identity, ...trust });
      const key = store.keyOf(freshRecords().app);
      const seen = await follow(store, key);
      await server.put(key, 'private');
      await expect.poll(() => seen.value).toBe('private');
    }
    for (const trust of [{}, { 'ca.crt': other.ca.cert }, { 'ca.crt': tls.ca.cert, 'tls-server-name': 'elsewhere' }]) {
      await expect(open({ ...identity, ...trust }).connect()).rejects.toMatchObject({ reason: 'AuthenticationFailed' });
    }
    await expect(open({ 'ca.crt': tls.ca.cert }).connect()).rejects.toMatchObject({ name: 'StoreError' });
  });
});
