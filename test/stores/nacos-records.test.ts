import { describe, expect, it } from 'vitest';
import { parseMapping } from '../../src/dubbo/mapping.js';
import { sampleRecords } from '../support/fixtures.js';
import { follow, freshRecords, listAll, openStore, sampleValue } from './contract.js';
import { failure, nacosServers, shared, TRANSPORTS } from './nacos-support.js';

describe.each(nacosServers)('$name', ({ start }) => {
  describe.each(TRANSPORTS)('over %s', (transport) => {
    const server = shared(start);
    const open = (parameters = {}) => openStore(server().address, { parameters: { transport, ...parameters } }).store;

    it('empties a mapping instead of deleting it, once, and a provider can still join it', async () => {
      const store = open();
      const key = store.keyOf(freshRecords().mapping);
      await store.write(key, 'ours', undefined);
      expect(await store.remove(key, (await store.read(key))!)).toBe(true);
      expect(await server().get(key)).toBe(',');

      const writes = await server().writeCount();
      expect(await store.remove(key, (await store.read(key))!)).toBe(true);
      expect(await server().writeCount()).toBe(writes);

      await server().addMappingName(key, 'theirs');
      expect(parseMapping((await store.read(key))?.value)).toEqual(['theirs']);
    });

    it('keeps a name that is added while the last one is removed', async () => {
      const store = open();
      const races = Array.from({ length: 10 }, async () => {
        const key = store.keyOf(freshRecords().mapping);
        await server().put(key, 'ours');
        const stored = await store.read(key);
        await Promise.all([store.remove(key, stored!), server().addMappingName(key, 'theirs')]);
        expect(parseMapping(await server().get(key))).toContain('theirs');
      });
      await Promise.all(races);
    });

    it('lets exactly one of several creators win', async () => {
      const stores = [open(), open(), open()];
      await Promise.all(stores.map((store) => store.connect()));
      for (let round = 0; round < 10; round++) {
        const key = stores[0].keyOf(freshRecords().mapping);
        const won = await Promise.all(stores.map((store, index) => store.write(key, `app${index}`, undefined)));
        expect(won.flatMap((yes, index) => (yes ? [`app${index}`] : []))).toEqual([await server().get(key)]);
      }
    });

    it('does not bring back a record that was deleted since it was read', async () => {
      const store = open();
      const key = store.keyOf(freshRecords().mapping);
      await server().put(key, 'old');
      const stale = await store.read(key);
      await server().delete(key);
      expect(await store.write(key, 'old,new', stale)).toBe(false);
      expect(await server().get(key)).toBeUndefined();
    });

    it('sees at once that its own write was undone', async () => {
      const store = open();
      const key = store.keyOf(freshRecords().definition);
      await store.write(key, 'ours', undefined);
      await server().delete(key);
      expect(await store.read(key)).toBeUndefined();
    });

    it('stores the largest value under the longest key, however much it grows when escaped', async () => {
      const store = open({ timeout: '150000' });
      const key = store.keyOf({ kind: 'app', application: 'a'.repeat(255), revision: 'r'.repeat(128) });
      const value = '"'.repeat(store.maxValueBytes);
      expect(await store.write(key, value, undefined)).toBe(true);
      expect((await server().get(key))?.length).toBe(value.length);
      await server().delete(key);
    });

    it('reads any config, and refuses a key or a value that Nacos cannot hold', async () => {
      const store = open();
      await server().put('dubbo/dubbo.properties', '\uFEFFdubbo.registry.address=N/A\r\n');
      expect((await follow(store, 'dubbo/dubbo.properties')).value).toBe('\uFEFFdubbo.registry.address=N/A\r\n');
      await expect(store.read('dubbo/a b')).rejects.toMatchObject(failure('InvalidKey'));
      await expect(store.write('dubbo/blank', ' ', undefined)).rejects.toMatchObject(failure('StoreFailed', 'blank'));
    });

    it('keeps namespaces apart', async () => {
      const [store, other] = [open(), open({ namespace: 'test-nothing-is-written-here' })];
      const key = store.keyOf(freshRecords().mapping);
      await store.write(key, 'here', undefined);
      expect(await other.read(key)).toBeUndefined();
      expect(await listAll(other)).toEqual([]);
    });

    it('announces changes to keys that were watched at different times', async () => {
      const store = open();
      const followed = [];
      for (let index = 0; index < 12; index++) {
        const key = store.keyOf(freshRecords().mapping);
        followed.push({ key, seen: await follow(store, key) });
        await server().put(key, 'first');
      }
      await Promise.all(followed.map(({ key }) => server().put(key, 'second')));
      await expect.poll(() => followed.map(({ seen }) => seen.value)).toEqual(followed.map(() => 'second'));
    });
  });

  describe('lists', () => {
    const server = shared(start);

    it("Dubbo's records of every layout across pages, and no other config", async () => {
      const { store } = openStore(server().address);
      const started = Date.now();
      const filler = Array.from({ length: 210 }, (_, index) => [`mapping/a.Filler${index}`, 'shop']);
      const records = new Map([
        ...sampleRecords.map(({ keys, value }) => [keys.nacos, value]),
        ['v7/shop', sampleValue('app', 'shop')],
        ['dubbo/shop:v7', sampleValue('app', 'shop')],
        ['mapping-a.Old/shop', '1700000000000'],
        ...filler,
      ] as [string, string][]);
      const foreign = [
        ['DEFAULT_GROUP/shop.yaml', 'port: 80'],
        ['other/a.B:::provider:shop', '{}'],
      ];
      await Promise.all([...records, ...foreign].map(([key, value]) => server().put(key, value)));

      const listed = await listAll(store);
      expect(listed.map(({ key, value }) => [key, value]).sort()).toEqual([...records].sort());
      const older = listed.filter(({ olderLayout }) => olderLayout).map(({ key }) => key);
      expect(older.sort()).toEqual(['dubbo/shop:v7', 'mapping-a.Old/shop']);
      // Within an hour, which allows for the server's clock and shows the unit and the time zone to be right.
      expect(Math.abs(listed.find(({ key }) => key === 'v7/shop')!.modifiedAt! - started)).toBeLessThan(3_000_000);
    });
  });
});
