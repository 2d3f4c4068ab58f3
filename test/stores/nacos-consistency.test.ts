import { describe, expect, it } from 'vitest';
import { follow, listAll, openStore } from './contract.js';
import { failure, simulate, TRANSPORTS } from './nacos-support.js';

const [MAPPING, DEFINITION] = ['mapping/a.Greeter', 'dubbo/a.Greeter:::provider:shop'];

async function setUp(parameters: Record<string, string>, ...options: Parameters<typeof simulate>) {
  const nacos = await simulate(...options);
  const databaseReads = () => nacos.requests['GET /v3/admin/cs/config'] ?? 0;
  return { nacos, databaseReads, store: openStore(nacos.address, { parameters }).store };
}

describe.each(TRANSPORTS)('over %s', (transport) => {
  it('confirms a write only when clients are served it, and does not write again while it waits', async () => {
    const { nacos, store, databaseReads } = await setUp({ transport }, { version: '3.0.3' });
    const release = nacos.configs.holdCache();
    let confirmed = false;
    const writing = store.write(MAPPING, 'shop', undefined).then((result) => (confirmed = result));
    await expect.poll(databaseReads).toBeGreaterThan(1);
    expect(confirmed).toBe(false);
    release();
    expect(await writing).toBe(true);
    expect(await nacos.writeCount()).toBe(1);
  });

  it('waits out a node whose cache is behind a confirmed write', async () => {
    const { nacos, store, databaseReads } = await setUp({ transport }, { version: '3.0.3' });
    await store.write(MAPPING, 'old', undefined);
    const old = nacos.configs.cache.get(`/${MAPPING}`)!;
    await store.write(MAPPING, 'new', await store.read(MAPPING));

    nacos.configs.cache.set(`/${MAPPING}`, old);
    const before = databaseReads();
    const reading = store.read(MAPPING);
    await expect.poll(databaseReads).toBeGreaterThan(before);
    nacos.configs.refresh(`/${MAPPING}`);
    expect((await reading)?.value).toBe('new');
  });

  it('reports a conflict for a write that was acknowledged and not stored', async () => {
    const { nacos, store } = await setUp({ transport });
    nacos.configs.writesToDrop = 1;
    expect(await store.write(MAPPING, 'shop', undefined)).toBe(false);
    expect(await store.write(MAPPING, 'shop', await store.read(MAPPING))).toBe(true);
  });

  it("has the rival's value to read as soon as it reports a conflict", async () => {
    const { nacos, store } = await setUp({ transport }, { lagMs: 300 });
    await store.connect();
    nacos.configs.publish(`/${MAPPING}`, 'rival');
    expect(await store.write(MAPPING, 'shop', undefined)).toBe(false);
    expect((await store.read(MAPPING))?.value).toBe('rival');
  });

  it('does not delete a record whose change the cache has yet to show', async () => {
    const { nacos, store } = await setUp({ transport });
    await nacos.put(DEFINITION, 'old');
    nacos.configs.holdCache();
    nacos.configs.publish(`/${DEFINITION}`, 'new');
    expect(await store.remove(DEFINITION, (await store.read(DEFINITION))!)).toBe(false);
    expect(await nacos.get(DEFINITION)).toBe('new');
  });

  it('reads a config that is locked for a moment', async () => {
    const { nacos, store } = await setUp({ transport });
    await nacos.put(MAPPING, 'shop');
    await store.connect();
    nacos.configs.readsToRefuse = 3;
    expect((await store.read(MAPPING))?.value).toBe('shop');
  });

  it('names a record that refuses every condition, and its mend works', async () => {
    const { nacos, store } = await setUp({ transport }, { version: '3.0.3' });
    await nacos.put(MAPPING, 'shop');
    nacos.configs.stuck.add(`/${MAPPING}`);
    const append = async () => store.write(MAPPING, 'shop,cart', await store.read(MAPPING));
    expect([await append(), await append()]).toEqual([false, false]);
    await expect(append()).rejects.toMatchObject(failure('CasStuck', 'publish its content again'));
    await nacos.put(MAPPING, 'shop');
    expect(await append()).toBe(true);
  });

  it('syncs on Nacos 3 as it is shipped with no login, and says why it cannot list', async () => {
    const { store } = await setUp({ transport }, { version: '3.0.3', login: 'admin' });
    expect(await store.write(DEFINITION, '{}', undefined)).toBe(true);
    expect(await store.remove(DEFINITION, (await store.read(DEFINITION))!)).toBe(true);
    await expect(listAll(store)).rejects.toMatchObject(
      failure('AuthenticationFailed', 'wants a login to list configs'),
    );
  });
});

describe('where compare-and-set is weak', () => {
  it.each(['1.4.8', '2.2.3', '2.3.1'])('over HTTP on %s, refuses mappings and syncs the rest', async (version) => {
    const { nacos, store } = await setUp({ transport: 'http' }, { version });
    await nacos.put(MAPPING, 'theirs');
    const stored = await store.read(MAPPING);
    const refusal = failure('CasUnsupported', `Nacos ${version}`);
    await expect(store.write(MAPPING, 'theirs,shop', stored)).rejects.toMatchObject(refusal);
    await expect(store.remove(MAPPING, stored!)).rejects.toMatchObject(refusal);
    expect(await nacos.get(MAPPING)).toBe('theirs');

    expect(await store.write(DEFINITION, 'one', undefined)).toBe(true);
    expect(await store.write(DEFINITION, 'blind', undefined)).toBe(false);
    expect(await store.write(DEFINITION, 'two', await store.read(DEFINITION))).toBe(true);
  });

  it('sees through the success that Nacos before 2.3.2 reports for a failed condition', async () => {
    const { nacos, store } = await setUp({}, { version: '2.2.3' });
    await nacos.put(MAPPING, 'theirs');
    expect(await store.write(MAPPING, 'shop', undefined)).toBe(false);
    expect(await store.write(MAPPING, 'theirs,shop', await store.read(MAPPING))).toBe(true);
  });
});

describe('listening over gRPC', () => {
  it('reads many unchanged keys in a few requests, and stops listening when nobody watches', async () => {
    const { nacos, store } = await setUp({});
    await store.connect();
    const queries = nacos.requests.ConfigQueryRequest;
    const keys = Array.from({ length: 4000 }, (_, index) => `mapping/a.Service${index}`);
    const followed = await Promise.all(keys.map((key) => follow(store, key)));
    expect(nacos.requests).toMatchObject({ ConfigBatchListenRequest: 2, ConfigQueryRequest: queries });

    const [{ listens }] = nacos.connections();
    expect(listens.size).toBe(keys.length);
    for (const { stop } of followed) stop();
    const again = await follow(store, keys[0]);
    expect([...listens.keys()]).toEqual([`/${keys[0]}`]);
    await nacos.put(keys[0], 'shop');
    await expect.poll(() => again.value).toBe('shop');
    await expect.poll(() => nacos.requests.ConfigChangeNotifyResponse).toBe(1);
  });
});
