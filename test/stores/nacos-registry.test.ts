import { beforeEach, describe, expect, it, onTestFinished } from 'vitest';
import { parseAddress } from '../../src/dubbo/address.js';
import { createNacosRegistry } from '../../src/stores/nacos/registry.js';
import { silentLogger } from '../../src/support/log.js';
import type { NacosServer } from '../testbed/nacos/index.js';
import { lacks } from '../testbed/part.js';
import { freePort } from '../testbed/process.js';
import { rnacos, startRnacos } from '../testbed/rnacos.js';
import { failure, nacosServers, shared, simulate } from './nacos-support.js';

function open(address: string, parameters = {}) {
  const registry = createNacosRegistry(parseAddress(address, { parameters }), silentLogger);
  onTestFinished(() => registry.close());
  return registry;
}

const at = (port: number) => ({ ip: '127.0.0.1', port });
const sorted = <Item extends { address: string }>(items: Item[]) =>
  items.toSorted((one, other) => one.address.localeCompare(other.address));
const advertising = (revision: string, type: string) => ({
  metadata: { 'dubbo.metadata.revision': revision, 'dubbo.metadata.storage-type': type },
});

function itReadsRegistrations(server: () => NacosServer) {
  // Each time, since rnacos drops an instance that sends no heartbeat.
  beforeEach(async () => {
    const registrations = [
      { serviceName: 'shop', ...at(1), ...advertising('r1', 'remote') },
      { serviceName: 'shop', clusterName: 'east', ...at(2), ...advertising('r2', 'local') },
      { serviceName: 'shop-canary', ...at(3) },
      { serviceName: 'shop', groupName: 'other', ...at(4) },
      { serviceName: 'providers:a.Api___Stock:1.0:g', ...at(5), metadata: { application: 'shop' } },
      { serviceName: 'providers:a.Api___StockV2::', ...at(6) },
      { serviceName: 'consumers:a.Api___Stock::', ...at(7), metadata: { application: 'web' } },
    ];
    for (const registration of registrations) await server().register(registration);
  });

  it('gives the instances of one application, or of all, in every cluster and group', async () => {
    const registry = open(server().address);
    const shop = [
      { application: 'shop', address: '127.0.0.1:1', revision: 'r1', remote: true },
      { application: 'shop', address: '127.0.0.1:2', revision: 'r2', remote: false },
      { application: 'shop', address: '127.0.0.1:4', revision: undefined, remote: false, inOtherGroup: true },
    ];
    const canary = { application: 'shop-canary', address: '127.0.0.1:3', revision: undefined, remote: false };
    await expect.poll(() => registry.instances().then(sorted)).toEqual(sorted([...shop, canary]));
    expect(sorted(await registry.instances('shop'))).toEqual(shop);
    expect(await registry.instances('sho(')).toEqual([]);
  });

  it.each([
    [{ group: 'other' }, ['127.0.0.1:4']],
    [{ group: 'unused', 'nacos.group': 'other' }, ['127.0.0.1:4']],
    [{ group: 'other', 'use-default-group': 'true' }, ['127.0.0.1:1', '127.0.0.1:2']],
  ])('with %j, tells those in its own group from the rest', async (parameters, own) => {
    const instances = sorted(await open(server().address, parameters).instances('shop'));
    expect(instances).toHaveLength(3);
    expect(instances.filter(({ inOtherGroup }) => !inOtherGroup).map(({ address }) => address)).toEqual(own);
  });

  it('gives the providers of one interface, or of all', async () => {
    const registry = open(server().address);
    const stock = { interfaceName: 'a.Api$Stock', application: 'shop', address: '127.0.0.1:5' };
    const second = { interfaceName: 'a.Api$StockV2', application: undefined, address: '127.0.0.1:6' };
    await expect.poll(() => registry.providers().then(sorted)).toEqual([stock, second]);
    expect(await registry.providers('a.Api$Stock')).toEqual([stock]);
  });

  it('gives the consumers of an interface', async () => {
    const registry = open(server().address);
    await expect.poll(() => registry.consumers('a.Api$Stock')).toMatchObject([{ application: 'web' }]);
    expect(await registry.consumers('a.Api')).toEqual([]);
  });
}

describe.each(nacosServers)('the registry of $name', ({ start }) => {
  const server = shared(start);
  itReadsRegistrations(server);

  it('shows a disabled instance until it has gone', async () => {
    const registry = open(server().address, { group: 'paused' });
    const instance = { serviceName: 'cart', groupName: 'paused', ...at(8), enabled: false };
    await server().register(instance);
    await expect.poll(() => registry.instances('cart')).toHaveLength(1);
    await server().deregister(instance);
    await expect.poll(() => registry.instances('cart')).toEqual([]);
  });
});

describe.skipIf(lacks(rnacos))('the registry of rnacos', () => {
  itReadsRegistrations(shared(() => startRnacos({ login: true })));
});

describe('a registry that cannot be read is not an empty one', () => {
  it('when it is down, although a backup server answers for it', async () => {
    const nacos = await simulate();
    await nacos.register({ serviceName: 'shop', ...at(1) });
    const registry = open(`nacos://127.0.0.1:${await freePort()}?backup=127.0.0.1:${nacos.port}`);
    expect(await registry.instances()).toHaveLength(1);
    await nacos.kill();
    await expect(registry.instances()).rejects.toMatchObject(failure('CenterUnreachable'));
  });

  it('when Nacos 3 would show only its enabled instances', async () => {
    const { address } = await simulate({ version: '3.0.3', login: 'admin' });
    await expect(open(address).instances()).rejects.toMatchObject(failure('AuthenticationFailed', 'wants a login'));
  });

  it('when the context path is wrong', async () => {
    const { address } = await simulate();
    await expect(open(address, { contextPath: '/x' }).providers()).rejects.toMatchObject(failure('StoreFailed', '404'));
  });
});
