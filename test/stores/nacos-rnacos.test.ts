import { describe, expect, it } from 'vitest';
import { lacks } from '../testbed/part.js';
import { rnacos, startRnacos } from '../testbed/rnacos.js';
import { follow, freshRecords, listAll, openStore, sampleValue } from './contract.js';
import { failure, shared, TRANSPORTS } from './nacos-support.js';

describe.skipIf(lacks(rnacos)).each([{ login: false }, { login: true }])('rnacos, login $login', (options) => {
  const server = shared(() => startRnacos(options));

  describe.each(TRANSPORTS)('over %s', (transport) => {
    const open = (parameters = {}) => openStore(server().address, { parameters: { transport, ...parameters } }).store;
    const [one, two] = [sampleValue('app', '订单'), sampleValue('app', 'two')];

    it('refuses to write a mapping, and has written nothing to find that out', async () => {
      const store = open();
      const key = store.keyOf(freshRecords().mapping);
      const before = await server().keys();
      const refusal = failure('CasUnsupported', 'mapping-writes=verify');
      await expect(store.write(key, 'shop', undefined)).rejects.toMatchObject(refusal);
      expect(await server().keys()).toEqual(before);
    });

    it('writes a mapping on request, looking before and after', async () => {
      const store = open({ 'mapping-writes': 'verify' });
      const key = store.keyOf(freshRecords().mapping);
      expect(await store.write(key, 'shop', undefined)).toBe(true);
      const stale = await store.read(key);
      await server().addMappingName(key, 'theirs');
      expect(await store.write(key, 'shop,cart', stale)).toBe(false);
      expect(await store.write(key, 'shop,theirs,cart', await store.read(key))).toBe(true);
      expect(await server().get(key)).toBe('shop,theirs,cart');
    });

    it('writes once to create a record, and not at all over one that exists', async () => {
      const store = open();
      await store.connect();
      async function writesToCreateTwice() {
        const key = store.keyOf(freshRecords().app);
        const before = await server().writeCount();
        const created = [await store.write(key, one, undefined), await store.write(key, two, undefined)];
        return { created, writes: (await server().writeCount()) - before };
      }
      // In its first seconds, rnacos adds a few entries of its own to the log that is counted.
      await expect.poll(writesToCreateTwice).toEqual({ created: [true, false], writes: 1 });
    });

    it('creates, lists, updates and removes the other records', async () => {
      const store = open();
      const { app } = freshRecords();
      const key = store.keyOf(app);
      expect(await store.write(key, one, undefined)).toBe(true);
      expect(await store.write(key, two, undefined)).toBe(false);
      const listed = (await listAll(store)).find((entry) => entry.key === key);
      expect(listed).toMatchObject({ record: app, value: one });
      expect(await store.write(key, two, listed)).toBe(true);
      expect(await store.remove(key, listed!)).toBe(false);
      expect(await store.remove(key, (await store.read(key))!)).toBe(true);
      expect(await server().get(key)).toBeUndefined();
    });

    it('goes on announcing after a deletion, which ends a listen there', async () => {
      const store = open();
      const key = store.keyOf(freshRecords().app);
      const seen = await follow(store, key);
      for (const value of [one, undefined, two]) {
        await (value ? server().put(key, value) : server().delete(key));
        await expect.poll(() => seen.value).toBe(value);
      }
    });
  });
});
