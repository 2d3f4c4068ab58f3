import { inspect } from 'node:util';
import { describe, expect, it, onTestFinished } from 'vitest';
import { parseAddress } from '../../src/dubbo/address.js';
import { createRegistry } from '../../src/stores/registries.js';
import { dubboReleases, GREETER, startDubbo } from '../testbed/dubbo.js';
import { startAddressServer } from '../testbed/nacos/address-server.js';
import { lacks } from '../testbed/part.js';
import { follow, listAll, openStore } from './contract.js';
import { failure, simulate, TRANSPORTS } from './nacos-support.js';

const KEY = 'mapping/a.Greeter';
const ACCESS_KEY = { id: 'LTAI-example', secret: 'hunter2/密钥+' };
const SIGNING = `accessKey=${ACCESS_KEY.id}&secretKey=${ACCESS_KEY.secret}`;

function openRegistry(address: string) {
  const registry = createRegistry([parseAddress(address)])!;
  onTestFinished(() => registry.close());
  return registry;
}

describe.each(TRANSPORTS)('an access key over %s', (transport) => {
  it('signs every request', async () => {
    const nacos = await simulate({ accessKey: ACCESS_KEY });
    const { store } = openStore(`${nacos.address}?${SIGNING}&transport=${transport}`);
    const key = 'dubbo/a.B:::provider:shop';
    const seen = await follow(store, key);
    await nacos.put(key, 'theirs');
    await expect.poll(() => seen.value).toBe('theirs');
    expect(await store.write(key, 'ours', await store.read(key))).toBe(true);
    expect(await store.remove(key, (await listAll(store))[0])).toBe(true);
    expect(nacos.signatures.refused).toEqual(new Set());
  });

  it('is named when it is refused, and never shown', async () => {
    const nacos = await simulate({ accessKey: { ...ACCESS_KEY, secret: 'another' } });
    const { store } = openStore(`${nacos.address}?${SIGNING}&transport=${transport}`);
    const error = await store.connect().catch((error) => error);
    expect(error).toMatchObject(failure('AuthenticationFailed', 'refused the access key'));
    expect(inspect(error)).not.toMatch(/hunter2|LTAI/);
  });
});

describe('an endpoint', () => {
  it("names the servers in place of the address's host, and is asked again when they fail", async () => {
    const [host, first, second] = [await simulate(), await simulate(), await simulate()];
    const endpoint = await startAddressServer(`127.0.0.1:${first.port}\r\n\r\n`);
    const address = `${host.address}?${endpoint.parameters}`;
    const [{ store, reported }, registry] = [openStore(address), openRegistry(address)];
    await store.write(KEY, 'shop', undefined);
    expect([await first.get(KEY), await registry.instances()]).toEqual(['shop', []]);

    endpoint.list = `127.0.0.1:${second.port}`;
    await first.kill();
    await expect.poll(() => reported.ups).toBe(2);
    expect([await store.read(KEY), await registry.instances()]).toEqual([undefined, []]);

    endpoint.status = 503;
    await second.kill();
    await second.restart();
    await expect.poll(() => reported.ups).toBe(3);
    expect(host.requests).toEqual({});
  });

  it.each(['', '<html>Welcome</html>'])('that answers %j is named, and the host is not used instead', async (list) => {
    const [host, endpoint] = [await simulate(), await startAddressServer(list)];
    const address = `${host.address}?${endpoint.parameters}`;
    const noList = failure('CenterUnreachable', '/nacos/serverlist (it answers 200 with no list of servers)');
    await expect(openStore(address).store.connect()).rejects.toMatchObject(noList);
    await expect(openRegistry(address).instances()).rejects.toMatchObject(noList);
    expect(host.requests).toEqual({});
  });
});

it.skipIf(lacks(dubboReleases['3.3.7']))(
  "asks the endpoint and signs requests as Nacos's Java client does",
  async () => {
    const dubbo = await startDubbo();
    onTestFinished(() => dubbo.stop());
    const variants = [
      { region: undefined, more: 'namespace=prod' },
      {
        region: 'cn-hangzhou',
        more: 'namespace=test&signatureRegionId=cn-hangzhou&endpointContextPath=a&endpointClusterName=b',
      },
    ];
    for (const { region, more } of variants) {
      const [host, nacos] = [await simulate(), await simulate({ accessKey: { ...ACCESS_KEY, region } })];
      const endpoint = await startAddressServer(`127.0.0.1:${nacos.port}\n`);
      const address = `${host.address}?${endpoint.parameters}&${SIGNING}&${more}`;
      const provider = await dubbo.provider({ application: 'shop', registry: address });
      const consumer = await dubbo.consumer({ application: 'web', registry: address });
      const kinds = ['ConfigQueryRequest', 'ConfigPublishRequest', 'ConfigBatchListenRequest', 'InstanceRequest'];
      await expect.poll(() => [...nacos.signatures.accepted]).toEqual(expect.arrayContaining(kinds));

      const askedByDubbo = endpoint.asked.splice(0);
      expect((await openStore(address).store.read(`mapping/${GREETER.interfaceName}`))?.value).toBe('shop');
      expect(await openRegistry(address).instances('shop')).toHaveLength(1);
      expect(askedByDubbo).toEqual(expect.arrayContaining(endpoint.asked));
      expect([nacos.signatures.refused, host.requests]).toEqual([new Set(), {}]);
      await Promise.all([provider.stop(), consumer.stop()]);
    }
  },
);
