import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import zk from 'node-zookeeper-client';
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { lacks } from '../testbed/part.js';
import { startProxy } from '../testbed/proxy.js';
import { startZooKeeper, startZooKeeperEnsemble, type ZooKeeperServer, zookeeper } from '../testbed/zookeeper.js';
import { follow, freshRecords, listAll, openStore } from './contract.js';

const OWNER = { username: 'dubbo', password: 'pass:word' };
const REVISION = 'db2a4f14ab4759c862f6130ecd465ade';

describe.skipIf(lacks(zookeeper))('the ZooKeeper store', () => {
  let server: ZooKeeperServer;
  let groups = 0;
  beforeAll(async () => {
    server = await startZooKeeper({ digest: 'dubbo:pass:word', config: ['enforceQuota=true'] });
  });
  afterAll(() => server?.stop());

  /** A store under a root of its own. */
  function open(options = {}, group = `group${++groups}`) {
    const opened = openStore(server.address, { group, ...options });
    return { ...opened, group, root: `/${group}`, key: opened.store.keyOf(freshRecords().definition) };
  }

  async function aclOf(path: string) {
    const [acl] = (await server.call('getACL', path)) as { permission: number; id: zk.Id }[][];
    return acl.map(({ id, permission }) => `${id.scheme}:${id.id.split(':')[0]}:${permission}`);
  }

  /** The private state of the library's client behind the next store to connect. */
  function spyOnLibrary() {
    const spy = vi.spyOn(zk, 'createClient');
    onTestFinished(() => spy.mockRestore());
    return () => spy.mock.results[0].value.connectionManager;
  }

  describe('nodes', () => {
    it('makes parents without data, never removes them, and makes them again when someone has', async () => {
      const { store, root } = open();
      const key = `${root}/metadata/a.B/provider/shop`;
      await store.write(key, 'record', undefined);
      expect((await server.keys()).filter((path) => path.startsWith(`${root}/`))).toEqual([key]);
      await store.remove(key, (await store.read(key))!);
      expect(await server.get(`${root}/metadata/a.B/provider`)).toBe('');

      await server.delete(`${root}/metadata/a.B/provider`);
      await server.delete(`${root}/metadata/a.B`);
      expect(await store.write(key, 'again', undefined)).toBe(true);
      expect(await server.get(key)).toBe('again');
    });

    it('reads a node without data as empty, and writes over it', async () => {
      const { store, key } = open();
      await server.call('mkdirp', key);
      const stored = await store.read(key);
      expect(stored?.value).toBe('');
      expect(await store.write(key, 'record', stored)).toBe(true);
      expect(await server.get(key)).toBe('record');
    });

    it('empties a node that has children instead of removing it', async () => {
      const { store, root } = open();
      const key = `${root}/mapping/a.B`;
      await server.put(`${key}/old-app`, '{"timestamp":"1"}');
      await server.put(key, 'shop');
      expect(await store.remove(key, (await store.read(key))!)).toBe(true);
      expect([await server.get(key), await server.get(`${key}/old-app`)]).toEqual(['', '{"timestamp":"1"}']);
    });

    it('does not bring back a node that was deleted since it was read', async () => {
      const { store, key } = open();
      await server.put(key, 'one');
      const stale = await store.read(key);
      await server.delete(key);
      expect(await store.write(key, 'two', stale)).toBe(false);
      expect(await server.get(key)).toBeUndefined();
    });

    it('stores the largest value under a long path without losing the connection', async () => {
      const { store, reported, root } = open();
      const key = `${root}/${'folder/'.repeat(15)}${'n'.repeat(3900)}`;
      expect(await store.write(key, 'x'.repeat(store.maxValueBytes), undefined)).toBe(true);
      expect((await store.read(key))?.value).toHaveLength(store.maxValueBytes);
      expect(reported.ups).toBe(1);
    });

    it("reads the config center's files, and refuses what is not a path", async () => {
      await server.put('/dubbo/config/dubbo/dubbo.properties', 'a=b');
      const { store } = open();
      expect((await store.read('/dubbo/config/dubbo/dubbo.properties'))?.value).toBe('a=b');
      for (const key of ['relative', '/a//b', '/a/../b', '/a/😀']) {
        await expect(store.read(key)).rejects.toMatchObject({ reason: 'InvalidKey' });
      }
    });

    it('fails only the write that exceeds a quota, whose code the library does not know', async () => {
      const { store, reported, root } = open();
      await server.call('mkdirp', `${root}/mapping`);
      await server.put(`/zookeeper/quota${root}/mapping/zookeeper_limits`, 'count=-1,bytes=-1=;byteHardLimit=10');
      await server.put(`/zookeeper/quota${root}/mapping/zookeeper_stats`, 'count=0,bytes=0');
      await expect(store.write(`${root}/mapping/a.B`, 'x'.repeat(11), undefined)).rejects.toThrow('quota');
      expect(await store.write(`${root}/mapping/a.B`, 'x', undefined)).toBe(true);
      expect(reported.ups).toBe(1);
    });
  });

  it('lists older layouts under keys that work, and neither parents nor the registry', async () => {
    const { store, root } = open();
    const expected = {
      '/metadata/a.B/provider/shop': undefined,
      '/metadata/a.B/1.0/1.0/provider/shop': 'Dubbo 2.7 to 3.0.2',
      '/metadata/a.B/provider/old/service.data': 'Dubbo 2.7.0',
      '/mapping/a.B/old': 'Dubbo 2.7.9',
      '/config/mapping/a.B/old': 'Dubbo 2.7.5',
      [`/go-app/${REVISION}`]: 'dubbo-go 3.3',
    };
    const others = ['/a.B/providers/dubbo%3A%2F%2Fhost', '/config/dubbo/dubbo.properties'];
    for (const path of [...Object.keys(expected), ...others]) await server.put(root + path, '{}');
    for (const parent of ['/metadata/a.B', '/metadata/a.B/provider', '/metadata/a.B/provider/old', '/mapping/a.B']) {
      await server.put(root + parent, '192.0.2.7');
    }

    const listed = await listAll(store);
    expect(listed.map(({ key, olderLayout }) => [key.slice(root.length), olderLayout]).sort()).toEqual(
      Object.entries(expected).sort(),
    );
    for (const entry of listed) {
      expect(new Date(entry.modifiedAt!).getFullYear()).toBeGreaterThan(2020);
      expect(await store.remove(entry.key, (await store.read(entry.key))!)).toBe(true);
    }
    expect(await listAll(store)).toEqual([]);
  });

  describe('access', () => {
    it('creates nodes as Dubbo does: open without credentials, and for their owner alone with them', async () => {
      for (const [options, acl] of [
        [{}, 'world:anyone:31'],
        [OWNER, 'digest:dubbo:31'],
      ] as const) {
        const { store, root, key } = open(options);
        await store.write(key, 'record', undefined);
        expect([await aclOf(root), await aclOf(key)]).toEqual([[acl], [acl]]);
      }
    });

    it('needs only the rights to read, write, create and delete', async () => {
      const { store, key, group } = open({ ...OWNER, parameters: { acl: 'auth::cdrw,world:anyone:r' } });
      await store.write(key, 'one', undefined);
      expect(await aclOf(key)).toEqual(['digest:dubbo:15', 'world:anyone:1']);
      const { store: stranger } = open({}, group);
      await expect(stranger.write(key, 'two', await stranger.read(key))).rejects.toMatchObject({
        reason: 'AuthenticationFailed',
      });
      expect(await store.write(key, 'two', await store.read(key))).toBe(true);
      expect(await store.remove(key, (await listAll(store))[0])).toBe(true);
    });

    it('writes below a parent that it could not have created, and names one that it cannot', async () => {
      const { store, root } = open();
      await server.call('mkdirp', `${root}/metadata`);
      await server.call('setACL', root, zk.ACL['READ_ACL_UNSAFE']);
      expect(await store.write(`${root}/metadata/shop/r1`, 'record', undefined)).toBe(true);
      await expect(store.write(`${root}/mapping/a.B`, 'shop', undefined)).rejects.toThrow(`access to ${root}/mapping;`);
    });

    it('reports a wrong password on connecting, without showing it', async () => {
      const { store, key, group } = open(OWNER);
      await store.write(key, 'record', undefined);
      const wrong = open({ ...OWNER, password: 'guess-1234' }, group);
      await expect(wrong.store.connect()).rejects.toMatchObject({ reason: 'AuthenticationFailed' });
      await expect.poll(() => wrong.reported.downs[0]?.message).toContain('password');
      expect(wrong.reported.downs[0].message).not.toContain('guess-1234');
    });

    it('fails only the key that is closed to it, and a listing that would miss that key', async () => {
      const { store, reported, root } = open();
      for (const path of [`${root}/mapping/closed`, `${root}/other`]) await server.put(path, 'shop');
      await server.call('setACL', `${root}/other`, zk.ACL['CREATOR_ALL_ACL']);
      expect(await listAll(store)).toHaveLength(1);

      await server.call('setACL', `${root}/mapping/closed`, zk.ACL['CREATOR_ALL_ACL']);
      await expect(store.read(`${root}/mapping/closed`)).rejects.toMatchObject({ reason: 'AuthenticationFailed' });
      await expect(listAll(store)).rejects.toThrow(`${root}/mapping/closed`);
      expect(await store.write(`${root}/mapping/open`, 'shop', undefined)).toBe(true);
      expect(reported).toMatchObject({ ups: 1, downs: [] });
    });

    it('reports missing credentials to a server that demands them', async () => {
      const strict = await startZooKeeper({ config: ['enforce.auth.enabled=true', 'enforce.auth.schemes=digest'] });
      onTestFinished(() => strict.stop());
      await expect(openStore(strict.address).store.connect()).rejects.toMatchObject({ reason: 'AuthenticationFailed' });
      expect(await openStore(strict.address, OWNER).store.write('/dubbo/mapping/a.B', 'shop', undefined)).toBe(true);
    });

    it('reports an ACL that the server refuses', async () => {
      const { store, key } = open({ parameters: { acl: 'nonesuch:x:r' } });
      await expect(store.write(key, 'record', undefined)).rejects.toMatchObject({ reason: 'InvalidCenter' });
    });
  });

  describe('connections', () => {
    it('presents its credentials before the first call of a new connection', async () => {
      const proxy = await startProxy(server.port);
      onTestFinished(() => proxy.stop());
      const { store, reported } = openStore(`zookeeper://127.0.0.1:${proxy.port}`, { ...OWNER, group: 'reconnect' });
      await store.write('/reconnect/mapping/a.B', 'shop', undefined);
      proxy.reset();
      await expect.poll(() => reported.ups).toBe(2);
      expect((await store.read('/reconnect/mapping/a.B'))?.value).toBe('shop');
      await store.close();
      await expect.poll(() => proxy.open()).toBe(0);
      expect(proxy.accepted()).toBe(2);
    });

    it('watches more paths across a reconnect than one packet could restore', async () => {
      const proxy = await startProxy(server.port);
      onTestFinished(() => proxy.stop());
      const { store, reported } = openStore(`zookeeper://127.0.0.1:${proxy.port}`);
      const keys = Array.from({ length: 400 }, (_, index) => `/watched/${String(index).padStart(3000, 'n')}`);
      const followers = await Promise.all(keys.map((key) => follow(store, key)));
      proxy.reset();
      await expect.poll(() => reported.ups).toBe(2);
      await Promise.all(keys.map((key) => store.read(key)));
      await server.put(keys[399], 'late');
      await expect.poll(() => followers[399].value).toBe('late');
    });

    it('speaks up by itself, so that a session that only listens does not expire', async () => {
      const library = spyOnLibrary();
      await open().store.connect();
      const requests = library().xid;
      // The library's own pings, which stop while notifications arrive, are not counted here.
      await expect.poll(() => library().xid).toBeGreaterThan(requests);
    });

    it('outlives its 32-bit request counter', async () => {
      const library = spyOnLibrary();
      const { store, reported, key } = open();
      await store.connect();
      library().xid = 2 ** 31 - 1;
      await store.write(key, 'record', undefined);
      expect((await store.read(key))?.value).toBe('record');
      expect(reported.ups).toBe(1);
    });

    it.each(['HTTP/1.1 400 Bad Request\r\n\r\n', '\0\0\0\x01x'])(
      'gives up on a server that answers %j',
      async (reply) => {
        const impostor = createServer((socket) =>
          socket
            .on('error', () => undefined)
            .resume()
            .write(reply),
        );
        await once(impostor.listen(0, '127.0.0.1'), 'listening');
        onTestFinished(() => void impostor.close());
        const { store } = openStore(`zookeeper://127.0.0.1:${(impostor.address() as AddressInfo).port}`);
        await expect(store.connect()).rejects.toThrow('not a ZooKeeper reply');
      },
    );

    it('passes over a silent server without reporting the store down', async () => {
      const silent = await startProxy(server.port);
      onTestFinished(() => silent.stop());
      silent.blackHole();
      const { store, reported } = openStore(`zookeeper://127.0.0.1:${silent.port}?backup=127.0.0.1:${server.port}`, {
        parameters: { timeout: '2000' },
      });
      await store.connect();
      expect([silent.accepted(), reported.downs]).toEqual([1, []]);
    });

    it('moves to another server of an ensemble, and is down only without a quorum', async () => {
      const { address, servers, stop } = await startZooKeeperEnsemble();
      onTestFinished(stop);
      const modes = await Promise.all(servers.map((member) => member.ask('srvr')));
      const [first, second] = servers.filter((_, index) => modes[index].includes('follower'));
      const { store, reported } = openStore(address.replace('//', `//127.0.0.1:${first.port},`));
      const key = store.keyOf(freshRecords().mapping);
      await store.write(key, 'before', undefined);

      await first.kill();
      await expect.poll(() => reported.ups).toBe(2);
      const seen = await follow(store, key);
      expect([seen.value, reported.downs]).toEqual(['before', []]);
      await second.put(key, 'after');
      await expect.poll(() => seen.value).toBe('after');

      await second.kill();
      await expect.poll(() => reported.downs[0]).toMatchObject({ reason: 'CenterUnreachable' });
    });
  });
});
