import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { type AddressOptions, parseAddress } from '../../src/dubbo/address.js';
import type { AppId, DefinitionId, MappingId } from '../../src/dubbo/identity.js';
import { parseMapping } from '../../src/dubbo/mapping.js';
import type { Listed, Store } from '../../src/stores/contract.js';
import type { StoreError } from '../../src/stores/errors.js';
import { createStore } from '../../src/stores/schemes.js';
import { type FaultProxy, startProxy } from '../testbed/proxy.js';
import type { StoreServer } from '../testbed/store-server.js';

/** A store that is closed when the test ends, with what it has reported. */
export function openStore(address: string, options?: AddressOptions) {
  const reported = { ups: 0, downs: [] as StoreError[], up: false };
  const store = createStore(parseAddress(address, options), {
    onUp: () => void Object.assign(reported, { ups: reported.ups + 1, up: true }),
    onDown: (error) => void Object.assign(reported, { downs: [...reported.downs, error], up: false }),
  });
  onTestFinished(() => store.close());
  return { store, reported };
}

let serial = 0;

/** One identity of each kind that no other test uses. */
export function freshRecords() {
  const [interfaceName, application] = [`org.example.Service${++serial}`, `app-${serial}`];
  return {
    definition: { kind: 'definition', interfaceName, version: '1.0', group: 'shop', side: 'provider', application },
    app: { kind: 'app', application, revision: String(serial).padStart(32, 'a') },
    mapping: { kind: 'mapping', interfaceName },
  } satisfies { definition: DefinitionId; app: AppId; mapping: MappingId };
}

const KINDS = ['definition', 'app', 'mapping'] as const;

/** Distinct values with the shape of each kind of record. */
export function sampleValue(kind: (typeof KINDS)[number], mark: string) {
  if (kind === 'mapping') return mark;
  return JSON.stringify(
    kind === 'app' ? { app: mark, services: {} } : { canonicalName: mark, parameters: { side: 'provider' } },
  );
}

export async function listAll(store: Store) {
  const entries: Listed[] = [];
  for await (const entry of store.list()) entries.push(entry);
  return entries;
}

/** Reads a key at first and whenever a change is announced, as the contract asks of a listener. */
export async function follow(store: Store, key: string) {
  const seen = { value: undefined as string | undefined, calls: 0, stop: () => undefined as void };
  const read = async () => void (seen.value = (await store.read(key))?.value);
  let reading = Promise.resolve();
  seen.stop = store.watch(key, () => {
    seen.calls++;
    reading = reading.then(read).catch(() => undefined);
  });
  await (reading = read());
  return seen;
}

function sharedServer<Server extends StoreServer>(start: () => Promise<Server>) {
  let server: Server;
  beforeAll(async () => void (server = await start()));
  afterAll(() => server?.stop());
  return () => server;
}

/** What every store must do. It needs no network, and never calls `kill` or `restart`. */
export function describeStoreContract(name: string, start: () => Promise<StoreServer>) {
  describe(`${name} keeps the store contract`, () => {
    const server = sharedServer(start);
    const open = () => openStore(server().address).store;

    describe.each(KINDS)('for a record of kind %s', (kind) => {
      const [one, two, three] = ['one', 'two', 'three'].map((mark) => sampleValue(kind, mark));
      // Some stores can only empty a mapping.
      const content = (value?: string) => (kind === 'mapping' && parseMapping(value).length === 0 ? undefined : value);

      function setUp() {
        const store = open();
        return { store, key: store.keyOf(freshRecords()[kind]) };
      }

      it('creates, updates and removes it, reading each of its own writes', async () => {
        const { store, key } = setUp();
        expect(await store.read(key)).toBeUndefined();
        expect(await store.write(key, one, undefined)).toBe(true);
        const first = await store.read(key);
        expect(first?.value).toBe(one);
        await expect.poll(() => server().get(key)).toBe(one);

        expect(await store.write(key, two, first)).toBe(true);
        const second = await store.read(key);
        expect(second?.value).toBe(two);

        expect(await store.remove(key, second!)).toBe(true);
        expect(content((await store.read(key))?.value)).toBeUndefined();
        await expect.poll(async () => content(await server().get(key))).toBeUndefined();
      });

      it('does not create it over one that appeared meanwhile', async () => {
        const { store, key } = setUp();
        await server().put(key, one);
        expect(await store.write(key, two, undefined)).toBe(false);
        await expect.poll(() => server().get(key)).toBe(one);
      });

      it('neither overwrites nor removes one that changed since it was read', async () => {
        const { store, key } = setUp();
        await store.write(key, one, undefined);
        const stale = await store.read(key);
        await server().put(key, two);
        await expect.poll(() => server().get(key)).toBe(two);
        expect(await store.write(key, three, stale)).toBe(false);
        expect(await store.remove(key, stale!)).toBe(false);
        expect(await server().get(key)).toBe(two);
      });

      it('is not fooled by one that was deleted and created again', async () => {
        const { store, key } = setUp();
        await store.write(key, one, undefined);
        const stale = await store.read(key);
        await server().delete(key);
        await server().put(key, two);
        await expect.poll(() => server().get(key)).toBe(two);
        expect(await store.write(key, three, stale)).toBe(false);
        expect(await store.remove(key, stale!)).toBe(false);
        expect(await server().get(key)).toBe(two);
      });

      it('announces its creation, change and deletion by another writer', async () => {
        const { store, key } = setUp();
        const seen = await follow(store, key);
        for (const value of [one, two, undefined, three]) {
          await (value ? server().put(key, value) : server().delete(key));
          await expect.poll(() => seen.value).toBe(value);
        }
      });

      it("announces another writer's change that follows our own write", async () => {
        const { store, key } = setUp();
        const seen = await follow(store, key);
        await store.write(key, one, undefined);
        await server().put(key, two);
        await expect.poll(() => seen.value).toBe(two);
        await store.write(key, three, await store.read(key));
        await server().put(key, one);
        await expect.poll(() => seen.value).toBe(one);
      });
    });

    it('reports that it is up once it has connected', async () => {
      const { store, reported } = openStore(server().address);
      await store.connect();
      await expect.poll(() => reported.up).toBe(true);
      expect(reported.downs).toEqual([]);
    });

    it('keeps text as it is', async () => {
      const store = open();
      const key = store.keyOf(freshRecords().definition);
      const value = sampleValue('definition', '订单 é 😀 %41 + & = \\ " \' $1 \u2028');
      await store.write(key, value, undefined);
      expect((await store.read(key))?.value).toBe(value);
      await expect.poll(() => server().get(key)).toBe(value);
    });

    it('refuses a value over its limit, counted in bytes, and stays usable', async () => {
      const store = open();
      const key = store.keyOf(freshRecords().definition);
      const value = 'é'.repeat(Math.floor(store.maxValueBytes / 2) + 1);
      await expect(store.write(key, value, undefined)).rejects.toMatchObject({ reason: 'RecordTooLarge' });
      expect(await store.read(key)).toBeUndefined();
    });

    it('loses no name when its writers race with Dubbo providers', async () => {
      const key = open().keyOf(freshRecords().mapping);
      const ours = ['a', 'b', 'c', 'd'];
      const theirs = ['w', 'x', 'y', 'z'];
      async function add(store: Store, name: string) {
        for (;;) {
          const old = await store.read(key);
          if (await store.write(key, [...parseMapping(old?.value), name].join(','), old)) return;
        }
      }
      await Promise.all([
        ...ours.map((name) => add(open(), name)),
        ...theirs.map((name) => server().addMappingName(key, name)),
      ]);
      await expect.poll(async () => parseMapping(await server().get(key)).sort()).toEqual([...ours, ...theirs]);
    });

    it('keeps hundreds of calls in flight apart, conflicts among them', async () => {
      const store = open();
      const records = Array.from({ length: 240 }, (_, index) => {
        const kind = KINDS[index % KINDS.length];
        const taken = index % 20 === 0;
        return { key: store.keyOf(freshRecords()[kind]), value: sampleValue(kind, `n${index}`), taken };
      });
      for (const { key, value } of records.filter(({ taken }) => taken)) await server().put(key, value);

      const written = records.map(({ key, value, taken }) => store.write(key, taken ? 'late' : value, undefined));
      expect(await Promise.all(written)).toEqual(records.map(({ taken }) => !taken));
      const values = async () => Promise.all(records.map(async ({ key }) => (await store.read(key))?.value));
      await expect.poll(values).toEqual(records.map(({ value }) => value));
    });

    it('lists each record once, under a key and a ticket that work', async () => {
      const store = open();
      const records = Object.values(freshRecords());
      const keys = records.map((record) => store.keyOf(record));
      for (const record of records) await server().put(store.keyOf(record), sampleValue(record.kind, 'listed'));
      const ours = async () => (await listAll(store)).filter(({ key }) => keys.includes(key));
      await expect.poll(ours).toHaveLength(records.length);

      for (const entry of await ours()) {
        const record = records[keys.indexOf(entry.key)];
        expect(entry).toMatchObject({ record, value: sampleValue(record.kind, 'listed') });
        expect(entry.olderLayout).toBeUndefined();
        expect((await store.read(entry.key))?.value).toBe(entry.value);
        expect(await store.remove(entry.key, entry)).toBe(true);
      }
    });

    it('stops calling a listener that has left, and no other', async () => {
      const store = open();
      const key = store.keyOf(freshRecords().definition);
      const [leaving, staying] = [await follow(store, key), await follow(store, key)];
      leaving.stop();
      const callsBefore = leaving.calls;
      await server().put(key, sampleValue('definition', 'later'));
      await expect.poll(() => staying.value).toBe(sampleValue('definition', 'later'));
      expect(leaving.calls).toBe(callsBefore);
    });

    it('writes nothing when it only connects, watches, reads and lists', async () => {
      const before = await server().writeCount();
      const store = open();
      const key = store.keyOf(freshRecords().mapping);
      await follow(store, key);
      await listAll(store);
      expect(await server().writeCount()).toBe(before);
      await store.write(key, 'counted', undefined);
      await expect.poll(() => server().writeCount()).toBeGreaterThan(before);
    });

    it('fails calls once it is closed', async () => {
      const store = open();
      const key = store.keyOf(freshRecords().mapping);
      await store.connect();
      await store.close();
      await expect(store.write(key, 'late', undefined)).rejects.toMatchObject({ name: 'StoreError' });
      await expect(store.read(key)).rejects.toMatchObject({ name: 'StoreError' });
      expect(await server().get(key)).toBeUndefined();
    });
  });
}

type Faults = Pick<FaultProxy, 'blackHole' | 'cutReplies' | 'reset' | 'refuse' | 'heal' | 'throttle' | 'stop'>;

/** A fault proxy in front of a server that has one port, and the address that leads through it. */
export async function behindProxy(server: StoreServer) {
  const proxy = await startProxy(server.port);
  return { ...proxy, address: server.address.replace(`:${server.port}`, `:${proxy.port}`) };
}

/** What a store must do when its network or its server fails. A server with several ports brings its own `proxyFor`. */
export function describeStoreFaults<Server extends StoreServer>(
  name: string,
  start: () => Promise<Server>,
  proxyFor: (server: Server) => Promise<Faults & { address: string }> = behindProxy,
) {
  describe(`${name} survives faults`, () => {
    const server = sharedServer(start);
    const unreachable = { name: 'StoreError', reason: 'CenterUnreachable' };

    async function setUp() {
      const proxy = await proxyFor(server());
      onTestFinished(() => proxy.stop());
      const { store, reported } = openStore(proxy.address, { parameters: { timeout: '2000' } });
      const key = store.keyOf(freshRecords().mapping);

      /** Waits for a new connection, then proves that writes and announcements work on it. */
      async function expectRecovery(upsBefore: number) {
        await expect.poll(() => reported.up && reported.ups > upsBefore).toBe(true);
        const other = store.keyOf(freshRecords().mapping);
        expect(await store.write(other, 'ours', undefined)).toBe(true);
        const seen = await follow(store, other);
        await server().put(other, 'theirs');
        await expect.poll(() => seen.value).toBe('theirs');
      }
      return { proxy, store, reported, key, expectRecovery };
    }

    it('fails while the server is away at first, and connects when it comes', async () => {
      const { proxy, store, reported, key, expectRecovery } = await setUp();
      proxy.refuse();
      await expect(store.connect()).rejects.toMatchObject(unreachable);
      await expect(store.write(key, 'early', undefined)).rejects.toMatchObject(unreachable);
      await expect.poll(() => reported.downs.length).toBeGreaterThan(1);
      proxy.heal();
      await expectRecovery(0);
      expect(await server().get(key)).toBeUndefined();
    });

    it('gives up on a server that accepts and never answers', async () => {
      const { proxy, store, expectRecovery } = await setUp();
      proxy.blackHole();
      await expect(store.connect()).rejects.toMatchObject(unreachable);
      proxy.heal();
      await expectRecovery(0);
    });

    it('fails a write that fell into a black hole, and never sends it again', async () => {
      const { proxy, store, key, expectRecovery } = await setUp();
      await store.connect();
      proxy.blackHole();
      await expect(store.write(key, 'lost', undefined)).rejects.toMatchObject(unreachable);
      proxy.heal();
      await expectRecovery(1);
      expect(await server().get(key)).toBeUndefined();
    });

    it('does not take a slow link for a dead one, in either direction', async () => {
      const [up, down] = [await setUp(), await setUp()];
      const value = 'a'.repeat(450_000);
      await server().put(down.key, value);
      await expect.poll(() => server().get(down.key)).toBe(value);
      // Each transfer then takes longer than the timeout.
      for (const { proxy } of [up, down]) proxy.throttle(130_000);
      const [written, read] = await Promise.all([up.store.write(up.key, value, undefined), down.store.read(down.key)]);
      expect([written, read?.value === value]).toEqual([true, true]);
      expect([up.reported.ups, down.reported.ups]).toEqual([1, 1]);
    });

    it('notices a black hole while it is idle', async () => {
      const { proxy, store, reported, expectRecovery } = await setUp();
      await store.connect();
      proxy.blackHole();
      await expect.poll(() => reported.downs[0]).toMatchObject(unreachable);
      proxy.heal();
      await expectRecovery(1);
    });

    it('fails a call whose reply was cut in half, and starts afresh', async () => {
      const { proxy, store, key, expectRecovery } = await setUp();
      await store.connect();
      proxy.cutReplies();
      await expect(store.write(key, 'unknown', undefined)).rejects.toMatchObject(unreachable);
      proxy.heal();
      await expectRecovery(1);
    });

    it('keeps its listeners across a reset', async () => {
      const { proxy, store, reported, key } = await setUp();
      const seen = await follow(store, key);
      proxy.reset();
      await expect.poll(() => reported.up && reported.ups > 1).toBe(true);
      await store.read(key);
      await server().put(key, 'after');
      await expect.poll(() => seen.value).toBe('after');
    });

    it('fails calls in flight when it is closed', async () => {
      const { proxy, store, key } = await setUp();
      await store.connect();
      proxy.blackHole();
      const failed = expect(store.write(key, 'late', undefined)).rejects.toMatchObject({ name: 'StoreError' });
      await store.close();
      await failed;
    });

    it.each([
      { how: 'with its data', wiped: false, left: 'kept' },
      { how: 'empty', wiped: true, left: undefined },
    ])('carries on when the server comes back $how', async ({ wiped, left }) => {
      const { store, reported, key, expectRecovery } = await setUp();
      await store.write(key, 'kept', undefined);
      await server().kill();
      await expect.poll(() => reported.up).toBe(false);
      await expect(store.read(key)).rejects.toMatchObject(unreachable);
      await server().restart({ wiped });
      await expectRecovery(1);
      expect((await store.read(key))?.value).toBe(left);
    });
  });
}
