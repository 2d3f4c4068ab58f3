import zk from 'node-zookeeper-client';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { parseAddress } from '../../src/dubbo/address.js';
import { createZooKeeperRegistry } from '../../src/stores/zookeeper/registry.js';
import { silentLogger } from '../../src/support/log.js';
import { lacks } from '../testbed/part.js';
import { freePort } from '../testbed/process.js';
import { startZooKeeper, type ZooKeeperServer, zookeeper } from '../testbed/zookeeper.js';

describe.skipIf(lacks(zookeeper))('the ZooKeeper registry', () => {
  let server: ZooKeeperServer;
  beforeAll(async () => void (server = await startZooKeeper({ digest: 'owner:secret' })));
  afterAll(() => server?.stop());

  function open(query = '', address = server.address) {
    const registry = createZooKeeperRegistry(parseAddress(address + query), silentLogger);
    onTestFinished(() => registry.close());
    return registry;
  }

  function register(root: string, name: string, port: number, revision?: string, storage = 'local') {
    const metadata = { 'dubbo.metadata.revision': revision, 'dubbo.metadata.storage-type': storage };
    const envelope = { name, id: `host:${port}`, address: 'host', port, payload: { name, metadata } };
    return server.put(`${root}/${name}/host:${port}`, JSON.stringify(envelope));
  }

  const provide = (root: string, name: string, url: string) =>
    server.put(`${root}/${encodeURIComponent(name)}/providers/${encodeURIComponent(url)}`, '');

  it('gives the instances of one application or of all, with what they advertise', async () => {
    await register('/services', 'shop', 1, 'r1', 'remote');
    await register('/services', 'shop', 2, '0');
    await register('/services', 'cart', 3, 'r3');
    const shop = [
      { application: 'shop', address: 'host:1', revision: 'r1', remote: true },
      { application: 'shop', address: 'host:2', revision: undefined, remote: false },
    ];
    const registry = open();
    expect(new Set(await registry.instances('shop'))).toEqual(new Set(shop));
    expect(new Set(await registry.instances())).toEqual(
      new Set([...shop, { application: 'cart', address: 'host:3', revision: 'r3', remote: false }]),
    );
    for (const name of ['nobody', '', '..', 'shop/host:1']) expect(await registry.instances(name)).toEqual([]);
  });

  it('gives the providers of one interface or of all', async () => {
    await provide('/dubbo', 'a.Api$Inner', 'tri://user:pw@host:1/a.Api$Inner?anyhost=true&application=shop&x=100%');
    await provide('/dubbo', 'a.Other', 'dubbo://host:2/a.Other?remote.application=cart');
    const inner = { interfaceName: 'a.Api$Inner', application: 'shop', address: 'host:1' };
    expect(await open().providers('a.Api$Inner')).toEqual([inner]);
    expect(new Set(await open().providers())).toEqual(
      new Set([inner, { interfaceName: 'a.Other', application: undefined, address: 'host:2' }]),
    );
  });

  it('gives the consumers of an interface', async () => {
    const url = 'consumer://host/a.Api$Inner?application=web&methods=get,put&x=100%';
    await server.put(`/dubbo/a.Api%24Inner/consumers/${encodeURIComponent(url)}`, '');
    expect(await open().consumers('a.Api$Inner')).toEqual([{ application: 'web', methods: 'get,put', x: '100%' }]);
    for (const name of ['a.Other', '', '..']) expect(await open().consumers(name)).toEqual([]);
  });

  it('tells instances, providers and records apart under the one root of a group', async () => {
    await register('/east', 'shop', 4, 'r4');
    await provide('/east', 'a.B', 'dubbo://host:4/a.B?application=shop');
    await server.put('/east/mapping/a.B', 'shop');
    await server.put('/east/metadata/providers/r4', '{}');
    const registry = open('?group=east&search-roots=false');
    expect((await registry.instances()).filter(({ inOtherGroup }) => !inOtherGroup)).toMatchObject([
      { application: 'shop', revision: 'r4' },
    ]);
    expect(await registry.providers()).toEqual([{ interfaceName: 'a.B', application: 'shop', address: 'host:4' }]);
  });

  it('finds instances under any top-level root, and tells which are where its address says', async () => {
    await register('/services', 'spread', 1, 'in-services');
    await register('/dubbo', 'spread', 2, 'in-dubbo');
    await register('/west', 'spread', 3, 'in-west');
    await register('/teams/north', 'spread', 4, 'in-north');
    const found = async (query: string) => {
      const [one, all] = [await open(query).instances('spread'), await open(query).instances()];
      expect(new Set(all.filter(({ application }) => application === 'spread'))).toEqual(new Set(one));
      return one.map(({ revision, inOtherGroup }) => (inOtherGroup ? revision : `${revision}!`)).sort();
    };
    expect(await found('')).toEqual(['in-dubbo', 'in-services!', 'in-west']);
    expect(await found('?group=dubbo')).toEqual(['in-dubbo!', 'in-services', 'in-west']);
    expect(await found('?group=dubbo&rootPath=/teams/north')).toEqual([
      'in-dubbo',
      'in-north!',
      'in-services',
      'in-west',
    ]);
    expect(await found('?group=west&search-roots=false')).toEqual(['in-services', 'in-west!']);
    expect(await open().providers('a.B')).toMatchObject([{ address: 'host:4', inOtherGroup: true }]);
  });

  it("passes over other programs' nodes on its search, and closed ones unless they have the name that is asked about", async () => {
    await server.put('/druid/stray/host:8083', 'not JSON');
    await server.put('/curator/stray/host:1', JSON.stringify({ name: 'stray', address: 'host', port: 1 }));
    await register('/private', 'stray', 2, 'r2');
    await server.call('setACL', '/private', zk.ACL['CREATOR_ALL_ACL']);
    await server.put('/vault/locked', '');
    await server.call('setACL', '/vault/locked', zk.ACL['CREATOR_ALL_ACL']);
    await expect(open().instances('locked')).rejects.toThrow('denies access to /vault/locked');
    expect(await open().instances('stray')).toMatchObject([{ revision: 'r2' }]);
    expect((await open().instances()).map(({ application }) => application)).not.toContain('stray');
  });

  it('never looks empty when it is unreachable, closed to us or damaged', async () => {
    const away = open('', `zookeeper://127.0.0.1:${await freePort()}`);
    await expect(away.instances()).rejects.toMatchObject({ reason: 'CenterUnreachable' });
    await expect(away.providers()).rejects.toMatchObject({ reason: 'CenterUnreachable' });

    await register('/closed', 'shop', 5, 'r5');
    await server.call('setACL', '/closed/shop', zk.ACL['CREATOR_ALL_ACL']);
    await expect(open('?group=closed').instances()).rejects.toMatchObject({ reason: 'AuthenticationFailed' });
    expect(await open('?group=closed&username=owner&password=secret').instances()).toContainEqual(
      expect.objectContaining({ revision: 'r5' }),
    );

    await server.put('/damaged/shop/host:6', '{"name":');
    await expect(open('?group=damaged').instances()).rejects.toThrow('/damaged/shop/host:6');
  });
});
