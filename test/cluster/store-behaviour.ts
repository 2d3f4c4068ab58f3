import { afterAll, beforeAll, expect, inject, it } from 'vitest';
import { contentOf, sampleRecords } from '../support/fixtures.js';
import { heapInspector } from '../support/heap.js';
import type { OperatorProcess } from '../support/operator-process.js';
import { createScenario, keyOf, type Scenario } from '../support/scenario.js';
import type { StoreServer } from '../testbed/store-server.js';

const OTHER = { canonicalName: 'other', parameters: {}, methods: [] };

/** What the operator does the same way on every store. Each store's test file runs this inside a `describe`. */
export function operatorBehaviour(layout: 'zookeeper' | 'redis' | 'nacos', start: () => Promise<StoreServer>) {
  let scenario: Scenario;
  let store: StoreServer;
  let center: Awaited<ReturnType<Scenario['center']>>;
  let operator: OperatorProcess;
  let heap: ReturnType<typeof heapInspector>;
  const stored = async (key: string) => JSON.parse((await store.get(key)) ?? 'null');
  const names = async (key: string) => (await store.get(key))?.split(',').filter(Boolean) ?? [];

  beforeAll(async () => {
    [scenario, store] = await Promise.all([createScenario(inject('cluster')), start()]);
    // A real Nacos may come with credentials, which a MetadataCenter takes only from a Secret.
    const [, username = '', password = ''] = /\/\/([^:]*):(.*)@/.exec(store.address) ?? [];
    await scenario.secret('login', { username, password });
    // With no cycle, every repair below has to come from the store's own announcement.
    const spec = { default: true, cycleReport: false, credentialsSecretRef: { name: 'login' } };
    center = await scenario.center(store.address.replace(/\/\/.*@/, '//'), spec);
    heap = heapInspector();
    operator = await scenario.startOperator({ nodeOptions: heap.nodeOptions });
  });
  afterAll(() => Promise.all([scenario?.stop(), store?.stop()]));

  it.each(sampleRecords)('stores $file at its key with an equal value', async ({ kind, spec, keys, value }) => {
    const resource = await scenario.create(kind, spec);
    expect(await keyOf(resource)).toBe(keys[layout]);
    expect(contentOf(await store.get(keys[layout]))).toEqual(contentOf(value));
    await resource.deleted();
    expect((await store.get(keys[layout]))?.replace(/^,$/, '') ?? '').toBe('');
  });

  it("owns names, not the mapping: others' stay in order, and a name goes with its last claim", async () => {
    const first = await scenario.mapping('shared.Api', ['ours', 'both']);
    const key = await keyOf(first);
    await store.addMappingName(key, 'zulu');
    await store.addMappingName(key, 'alpha');
    const second = await scenario.mapping('shared.Api', ['both', 'more'], {}, { namespace: scenario.otherNamespace });
    await second.ready();
    expect(await names(key)).toEqual(['ours', 'both', 'zulu', 'alpha', 'more']);

    await first.deleted();
    expect(await names(key)).toEqual(['both', 'zulu', 'alpha', 'more']);
    await second.edit({ applicationNames: ['more', 'new'] });
    await second.ready();
    expect(await names(key)).toEqual(['zulu', 'alpha', 'more', 'new']);
    await second.deleted();
    expect(await names(key)).toEqual(['zulu', 'alpha']);
  });

  it('loses no name when providers race its additions and removals', async () => {
    const anchor = await scenario.mapping('raced.Api', ['anchor']);
    const key = await keyOf(anchor);
    const twenty = (prefix: string) => Array.from({ length: 20 }, (_, index) => `${prefix}-${index}`);
    const race = async (rivals: string[]) => {
      for (const rival of rivals) await store.addMappingName(key, rival);
    };

    const claim = async (name: string) => {
      const mapping = await scenario.mapping('raced.Api', [name]);
      await mapping.ready();
      return mapping;
    };
    const [mappings] = await Promise.all([Promise.all(twenty('ours').map(claim)), race(twenty('early'))]);
    expect(new Set(await names(key))).toEqual(new Set(['anchor', ...twenty('ours'), ...twenty('early')]));

    await Promise.all([...[anchor, ...mappings].map((mapping) => mapping.deleted()), race(twenty('late'))]);
    expect(await names(key)).toEqual([...twenty('early'), ...twenty('late')]);
  });

  it('removes unclaimed names when exclusive, now and later', async () => {
    const neighbour = await scenario.mapping('only.Api', ['neighbour']);
    const key = await keyOf(neighbour);
    await store.addMappingName(key, 'stray');
    await (await scenario.mapping('only.Api', ['ours'], { exclusive: true })).ready();
    expect(await names(key)).toEqual(['neighbour', 'ours']);
    await store.addMappingName(key, 'latecomer');
    await expect.poll(() => names(key)).toEqual(['neighbour', 'ours']);
  });

  it('repairs a record that is changed, ruined or deleted, and says so once', async () => {
    const definition = await scenario.definition('drift.Api', { parameters: { timeout: 3000 } });
    const key = await keyOf(definition);
    const right = await store.get(key);
    const damages = [
      () => store.put(key, JSON.stringify(OTHER)),
      () => store.put(key, '<rubbish>'),
      () => store.delete(key),
    ];
    for (const [index, damage] of damages.entries()) {
      await damage();
      // On Nacos a repair is done only once it reads back, and damage before then belongs to the same one.
      await expect.poll(() => definition.events()).toMatchObject([{ reason: 'Repaired', count: index + 1 }]);
      expect(await store.get(key)).toBe(right);
    }
  });

  it('puts back a name that another writer dropped', async () => {
    const key = await keyOf(await scenario.mapping('dropped.Api', ['ours']));
    await store.put(key, 'theirs');
    await expect.poll(() => names(key)).toEqual(['theirs', 'ours']);
  });

  it("leaves a provider's rewrite alone when only order and per-process parameters differ", async () => {
    const methods = [{ name: 'a' }, { name: 'b' }];
    const definition = await scenario.definition('restart.Api', { methods });
    const key = await keyOf(definition);
    const ours = await stored(key);
    const parameters = { pid: '42', timestamp: '1', 'bind.ip': '192.0.2.1', ...ours.parameters, methods: 'b,a' };
    const theirs = JSON.stringify({
      ...ours,
      parameters,
      annotations: [],
      methods: methods.toReversed(),
      uniqueId: 'x@y',
    });
    await store.put(key, theirs);
    const writes = await store.writeCount();
    await definition.reconcile();
    expect([await store.get(key), await store.writeCount()]).toEqual([theirs, writes]);
  });

  it("refuses a first write over what is not Dubbo's, leaves it on deletion, and resumes when it goes", async () => {
    const probe = await scenario.app('config', { revision: 'DEFAULT_GROUP', driftPolicy: 'Report' });
    await probe.shows('Ready', 'Drifted');
    const { key } = (await probe.get()).status.centers[0];
    await probe.deleted();
    const config = '{"app":"config","services":{"db":{"url":"postgres://db"}}}';
    await store.put(key, config);

    const refused = await scenario.app('config', { revision: 'DEFAULT_GROUP' });
    await refused.shows('Stalled', 'ForeignRecord');
    await refused.deleted();
    expect(await store.get(key)).toBe(config);

    const waiting = await scenario.app('config', { revision: 'DEFAULT_GROUP' });
    await waiting.shows('Stalled', 'ForeignRecord');
    await store.delete(key);
    await waiting.ready();
    expect(await stored(key)).toMatchObject({ app: 'config', revision: 'DEFAULT_GROUP' });
  });

  it('hands a record to the next claimant with no gap when its owner goes', async () => {
    const owner = await scenario.definition('owned.Api', { parameters: { who: 'owner' } }, { name: 'z-owner' });
    const key = await keyOf(owner);
    const twin = await scenario.definition('owned.Api', { parameters: { who: 'owner' } }, { name: 'm-twin' });
    const rival = await scenario.definition('owned.Api', { parameters: { who: 'rival' } }, { name: 'a-rival' });
    await twin.ready();
    expect((await rival.shows('Stalled', 'Conflict')).message).toContain(
      `ServiceDefinition ${scenario.namespace}/z-owner owns`,
    );

    const writes = await store.writeCount();
    await owner.deleted();
    expect(await store.writeCount()).toBe(writes);
    await twin.deleted();
    await rival.ready();
    // A removal followed by a new record would have been two.
    expect([(await stored(key)).parameters.who, await store.writeCount()]).toEqual(['rival', writes + 1]);
  });

  it('keeps earlier revisions up to the limit, and removes them all with the resource', async () => {
    const services = (port: number) => [{ name: 'history.Api', protocol: 'tri', port }];
    const app = await scenario.app('history', {
      services: services(1),
      revisionHistoryLimit: 2,
      registerMappings: true,
    });
    const keys = [await keyOf(app)];
    // Going back to the first makes it the newest, so the second is the first to go.
    for (const port of [2, 3, 1, 4]) {
      await app.edit({ services: services(port) });
      keys[port - 1] = await keyOf(app);
    }
    const present = () => Promise.all(keys.map(async (key) => Boolean(await store.get(key))));
    expect(await present()).toEqual([true, false, true, true]);
    expect((await app.get()).status.revision).toBe((await stored(keys[3])).revision);

    const watcher = await scenario.mapping('history.Api', ['history'], { driftPolicy: 'Report' });
    const mappingKey = await keyOf(watcher);
    await watcher.deleted();
    await app.deleted();
    expect([await present(), await names(mappingKey)]).toEqual([[false, false, false, false], []]);
  });

  it('frees a connection that a change of the center has replaced, with its state for every key', async () => {
    const definition = await scenario.definition('freed.Api');
    await definition.ready();
    await center.edit({ retryTimes: 9999 });
    await center.ready();
    await definition.reconcile();
    await expect.poll(() => heap.count(operator, 'CenterSync')).toBe(1);
  });
}
