import { describe, expect, it } from 'vitest';
import { parseAddress } from '../../src/dubbo/address.js';
import { realNacosAddress, startNacos } from '../testbed/nacos/index.js';
import { follow, listAll, openStore } from './contract.js';
import { shared, simulate, TRANSPORTS } from './nacos-support.js';

const KEY = 'mapping/a.Greeter';
const ID = '7f3a-prod';

const warningsAt = (address: string, parameters: Record<string, string>) =>
  openStore(address, { parameters }).store.warnings!();

describe.each([{ version: '2.5.1' }, { version: '3.0.3', login: true }])('a namespace on Nacos $version', (options) => {
  it('is warned of when it is a display name or unknown, and is used all the same', async () => {
    const { address, configs } = await simulate({ ...options, namespaces: { [ID]: 'prod', staging: 'Staging' } });
    for (const namespace of ['', 'public', ID]) expect(await warningsAt(address, { namespace })).toEqual([]);
    expect(await warningsAt(address, { namespace: 'prod' })).toMatchObject([
      {
        reason: 'UnknownNamespace',
        message: expect.stringContaining(`display name of the namespace with the id "${ID}"`),
      },
    ]);
    expect(await warningsAt(address, { namespace: 'stagin' })).toMatchObject([
      { reason: 'UnknownNamespace', fix: expect.stringContaining('did you mean "staging"?') },
    ]);
    await openStore(address, { parameters: { namespace: 'prod' } }).store.write(KEY, 'shop', undefined);
    expect([...configs.database.keys()]).toEqual([`prod/${KEY}`]);
  });
});

it('gives no warning where the list of namespaces is closed to it', async () => {
  const { address } = await simulate({ version: '3.0.3', login: 'admin' });
  expect(await warningsAt(address, { namespace: 'prod' })).toEqual([]);
});

if (realNacosAddress) {
  describe('on Nacos at NACOS_ADDRESS', () => {
    const server = shared(startNacos);

    it('names the id of a display name', async () => {
      const { namespace } = parseAddress(server().address).parameters;
      expect(await warningsAt(server().address, {})).toEqual([]);
      const [warning] = await warningsAt(server().address, { namespace: `name-of-${namespace}` });
      expect(warning.fix).toContain(`set namespace to "${namespace}"`);
    });
  });
}

describe.each(TRANSPORTS)('namespace=public over %s', (transport) => {
  it.each([
    { version: '2.4.3', more: {}, tenant: 'public' },
    { version: '2.5.0', more: {}, tenant: 'public' },
    { version: '2.4.3', more: { 'literal-namespace': 'true' }, tenant: 'public' },
    { version: '2.4.3', more: { 'literal-namespace': 'false' }, tenant: '' },
    { version: '2.5.1', more: {}, tenant: '' },
  ])('is the tenant $tenant on $version with $more', async ({ version, more, tenant }) => {
    const { address, configs } = await simulate({ version });
    const { store } = openStore(address, { parameters: { transport, namespace: 'public', ...more } });
    const seen = await follow(store, KEY);
    expect(await store.write(KEY, 'shop', undefined)).toBe(true);
    expect([...configs.database.keys()]).toEqual([`${tenant}/${KEY}`]);
    configs.publish(`${tenant}/${KEY}`, 'shop,web');
    await expect.poll(() => seen.value).toBe('shop,web');
    expect(await listAll(store)).toMatchObject([{ key: KEY }]);
  });
});

it.each([
  { namespace: 'public', other: '' },
  { namespace: '', other: 'public' },
])(
  'with the namespace $namespace on Nacos 2.4, warns of records in $other until the user has chosen',
  async ({ namespace, other }) => {
    const { address, configs } = await simulate({ version: '2.4.3' });
    configs.publish(`${namespace}/${KEY}`, 'shop');
    configs.publish(`${other}/DEFAULT_GROUP/shop.yaml`, 'server: {}');
    expect(await warningsAt(address, { namespace })).toEqual([]);
    configs.publish(`${other}/${KEY}`, 'shop');
    expect(await warningsAt(address, { namespace })).toMatchObject([{ reason: 'SplitNamespace' }]);
    for (const literal of ['true', 'false']) {
      expect(await warningsAt(address, { namespace, 'literal-namespace': literal })).toEqual([]);
    }
  },
);
