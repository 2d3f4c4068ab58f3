import { readFileSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { parseAddress } from '../../src/dubbo/address.js';
import { sameRecord } from '../../src/dubbo/equality.js';
import { createStore } from '../../src/stores/schemes.js';
import { takeInventory } from '../../src/sync/inventory.js';
import { dubboMetadata, folderWith, manifest } from '../support/command.js';
import { sampleRecords } from '../support/fixtures.js';
import { type LiveServer, startLiveNacos, startLiveZooKeeper } from '../support/live-registry.js';
import { contentsOf, seederOf } from '../support/seeded-center.js';
import { lacks } from '../testbed/part.js';
import { freePort, waitFor } from '../testbed/process.js';
import { redis, startRedis } from '../testbed/redis.js';
import { zookeeper } from '../testbed/zookeeper.js';

const said = (text: string) => expect.stringContaining(text);

/** Runs in a folder of its own, where the backup goes. */
async function prune(address: string, ...args: string[]) {
  const cwd = folderWith({});
  const result = await dubboMetadata(['prune', '--address', address, '-o', 'json', '--grace-period=1ms', ...args], {
    cwd,
  });
  const rows = () => result.json().results.map((row) => [row.result, row.application, row.key].join(' '));
  return { ...result, rows, files: readdirSync(cwd) };
}

describe.skipIf(lacks(zookeeper)).each([
  ['zookeeper', startLiveZooKeeper],
  ['nacos', startLiveNacos],
] as const)('prune on %s', (layout, start: () => Promise<LiveServer>) => {
  let server: LiveServer;
  let seed: ReturnType<typeof seederOf>;
  const keys = {} as Record<string, string>;
  const restore = (file: string) => dubboMetadata(['apply', '-f', file, '--address', server.address]);

  beforeAll(async () => {
    server = await start();
    seed = seederOf(server);
    for (const revision of ['oldest', 'older', 'newest']) {
      keys[revision] = await seed.revision('shop', revision, ['a.Api', 'a.Dropped']);
      const written = Date.now();
      await waitFor('the clock to move', () => Date.now() > written);
    }
    keys.live = await seed.revision('shop', 'live', ['a.Api']);
    keys.api = await seed.mapping('a.Api', 'asleep,shop');
    keys.dropped = await seed.mapping('a.Dropped', 'local,shop,classic');
    keys.definition = await seed.definition('a.Dropped', 'shop');
  });
  afterAll(() => server?.stop());

  it('refuses while the registry is wholly empty', async () => {
    await server.instance({ application: 'not-dubbo' });
    const before = await contentsOf(server);
    for (const args of [[], ['--application=asleep']])
      expect(await prune(server.address, '--yes', ...args)).toMatchObject({
        status: 2,
        stderr: said('no provider at all'),
        files: [],
      });
    expect(await contentsOf(server)).toEqual(before);
  });

  describe('with live instances', () => {
    beforeAll(async () => {
      await server.instance({ application: 'shop', revision: 'live' });
      await server.instance({ application: 'local', revision: 'r1', storage: 'local' });
      await server.provider('a.Dropped', 'classic');
    });

    it('only shows its plan unless told', async () => {
      const before = await contentsOf(server);
      const { status, rows, files } = await prune(server.address);
      expect(rows().sort()).toEqual(
        [
          `Kept asleep ${keys.api}`,
          ...['dropped', 'oldest', 'older', 'newest'].map((name) => `Planned shop ${keys[name]}`),
        ].sort(),
      );
      const { stdout } = await dubboMetadata(['prune', '--address', server.address]);
      expect(stdout).toMatch(/^1 Kept \(6 bytes\), 4 Planned \(\d+ bytes\)\nNothing was removed; add --yes/m);
      expect([status, files, await contentsOf(server)]).toEqual([1, [], before]);
    });

    it('keeps the newest unused revisions, and what is too young', async () => {
      const planned = async (...args: string[]) =>
        (await prune(server.address, ...args)).rows().filter((row) => /^Planned/.test(row));
      expect(new Set(await planned('--keep=2'))).toEqual(
        // The name stays, since the revisions that are kept list its interface.
        new Set([`Planned shop ${keys.oldest}`]),
      );
      expect(await planned('--older-than=1ms')).toContain(`Planned shop ${keys.oldest}`);
      expect(await prune(server.address, '--older-than=7d', '--yes')).toMatchObject({ status: 0, files: [] });
    });

    it('removes nothing when it cannot write its backup, and replaces no file', async () => {
      const [before, folder] = [await contentsOf(server), folderWith({ 'taken.yaml': 'mine' })];
      for (const file of ['taken.yaml', 'missing/new.yaml'])
        expect(await prune(server.address, '--yes', '--backup', join(folder, file))).toMatchObject({
          status: 2,
          stderr: said('nothing was removed'),
        });
      expect([readFileSync(join(folder, 'taken.yaml'), 'utf8'), await contentsOf(server)]).toEqual(['mine', before]);
    });

    it('removes what is unused and nothing else, and apply restores it from the backup', async () => {
      const before = await contentsOf(server);
      const { status, json, files, stderr } = await prune(server.address, '--yes');
      expect(stderr).toContain('Waiting 0.001s (--grace-period) before removing 4 records');
      expect([status, json().summary, files]).toEqual([0, { Kept: 1, Removed: 4 }, [said('dubbo-metadata-backup-')]]);
      const gone = Object.fromEntries(['oldest', 'older', 'newest'].map((name) => [keys[name], undefined]));
      expect(await contentsOf(server)).toEqual({ ...before, ...gone, [keys.dropped]: 'local,classic' });
      expect(statSync(json().backup).mode & 0o777).toBe(0o600);

      expect((await restore(json().backup)).status).toBe(0);
      expect(await contentsOf(server)).toEqual({ ...before, [keys.dropped]: 'local,classic,shop' });
    });

    it('refuses to retire an application that runs', async () => {
      for (const name of ['shop', 'classic', 'not-dubbo'])
        expect(await prune(server.address, '--yes', '--application', name)).toMatchObject({
          status: 2,
          stderr: said('is not retired'),
        });
    });

    it("removes all of a retired application's real records, and restores them", async () => {
      const samples = sampleRecords.filter(({ spec }) => spec.application === 'demo-provider');
      expect(new Set(samples.map(({ kind }) => kind)).size).toBe(2);
      const before = await contentsOf(server);
      for (const { keys, value } of samples) await server.put(keys[layout], value);
      await server.put(keys.api, 'asleep,demo-provider,shop');

      const { status, json } = await prune(server.address, '--yes', '--application', 'demo-provider');
      expect([status, await contentsOf(server)]).toEqual([0, before]);

      await restore(json().backup);
      const store = createStore(parseAddress(server.address));
      onTestFinished(() => store.close());
      const restored = new Map((await takeInventory(store)).map(({ entry }) => [entry.key, entry]));
      for (const { keys, value, file } of samples) {
        const entry = restored.get(keys[layout])!;
        expect(sameRecord(entry.record, entry.value, value), file).toBe(true);
        expect(entry.value.match(/"pid": ?"(\d+)"/)?.[1], file).toBe(value.match(/"pid": ?"(\d+)"/)?.[1]);
      }
      expect(await server.get(keys.api)).toBe('asleep,shop,demo-provider');
    });

    it('has delete and an exclusive apply hold what is in use too, unless forced', async () => {
      const run = (args: string[], ...input: object[]) =>
        dubboMetadata([...args, '-f', '-', '--address', server.address], { input });
      const only = manifest('ServiceNameMapping', 'only', {
        interfaceName: 'a.Api',
        applicationNames: ['new'],
        exclusive: true,
      });
      expect(await run(['apply'], only)).toMatchObject({ status: 1, stdout: said('shop serves a.Api at') });
      expect(await server.get(keys.api)).toBe('shop,new');

      const services = [{ name: 'a.Api', protocol: 'tri' }];
      const app = manifest('AppMetadata', 'shop', {
        application: 'shop',
        revision: 'live',
        services,
        registerMappings: true,
      });
      expect(await run(['delete'], app)).toMatchObject({ status: 1, stdout: said('2 Held') });
      const away = `zookeeper://127.0.0.1:${await freePort()}`;
      expect(await run(['delete', '--registry', away], app)).toMatchObject({
        status: 2,
        stdout: said('2 RegistryUnreachable'),
      });
      expect(await run(['delete', '--registry=N/A', '--dry-run'], app)).toMatchObject({
        status: 0,
        stdout: said('2 Deleted'),
      });
      expect(await server.get(keys.live)).toBeDefined();
      expect(await run(['delete', '--force'], app)).toMatchObject({ status: 0, stdout: said('2 Deleted') });
      expect([await server.get(keys.live), await server.get(keys.api)]).toEqual([undefined, 'new']);
    });
  });
});

describe.skipIf(lacks(zookeeper, redis))('prune on Redis', () => {
  let registry: LiveServer;
  let store: Awaited<ReturnType<typeof startRedis>>;
  let unused: string;
  beforeAll(async () => {
    [registry, store] = await Promise.all([startLiveZooKeeper(), startRedis()]);
    await registry.instance({ application: 'shop', revision: 'live' });
    unused = await seederOf(store).revision('shop', 'old');
  });
  afterAll(() => Promise.all([registry?.stop(), store?.stop()]));

  it.each([
    [[], 'takes a registry'],
    [['--keep=-1'], 'whole number'],
    [['--older-than=7'], 'such as 90m'],
    [['--grace-period=60'], 'such as 90m'],
    [['--registry=N/A', '--registry=nacos://127.0.0.1:1'], 'give it alone'],
    [['--registry=kubernetes://127.0.0.1:1'], 'or N/A to go without'],
    [['--application='], 'cannot be empty'],
    [['--kubeconfig='], 'cannot be empty'],
    [['--application=a', '--application=b'], 'only once'],
    [['--application=a', '--keep=1'], 'cannot be used with'],
  ])('refuses %j', async (args, words) => {
    expect(await prune(store.address, '--yes', ...args)).toMatchObject({ status: 2, stderr: said(words) });
  });

  it('refuses a registry that cannot be read', async () => {
    const result = await prune(store.address, '--yes', `--registry=nacos://127.0.0.1:${await freePort()}`);
    expect(result).toMatchObject({ status: 2, stderr: said('the registry cannot be read'), files: [] });
    expect(await store.get(unused)).toBeDefined();
  });

  it.each(['--keep=1', '--older-than=1ms'])('keeps what has no known age under %s, and says so', async (rule) => {
    const { json } = await prune(store.address, '--registry', registry.address, '--yes', rule);
    expect(json().results).toMatchObject([{ result: 'Kept', key: unused, message: 'the store does not tell its age' }]);
  });

  it("leaves what no backup could restore, and does not even list what is not Dubbo's", async () => {
    const record = (revision: string, service: object) =>
      JSON.stringify({ app: 'shop', revision, services: { 'a.Api:tri': service } });
    const service = { name: 'a.Api', protocol: 'tri', path: 'a.Api' };
    const staying = {
      'session:1234': '{"user":"someone"}',
      'shop:damaged': '{"app":"shop","revision":',
      'shop:nameless': record('nameless', {}),
      'shop:no-params': record('no-params', service),
      'shop:suffixed.metaData': record('suffixed', { ...service, params: {} }),
    };
    const strangers = {
      'shop:deployed': '{"app":"shop","revision":"deployed","by":"someone"}',
      'shop:compose': '{"app":"shop","revision":"compose","services":{"db":{"image":"pg"}},"networks":[]}',
    };
    const doubtful = { 'shop:v2': '{"app":"shop","revision":"v2"}' };
    const all = { ...staying, ...strangers, ...doubtful };
    for (const [key, value] of Object.entries(all)) await store.put(key, value);
    const { status, json } = await prune(store.address, '--registry', registry.address, '--yes');
    const kept = Object.keys(staying)
      .slice(1)
      .map((key) => ({ result: 'Kept', key, message: said('no backup could restore it') }));
    expect(json().results.filter(({ key }) => key !== unused)).toMatchObject([
      ...kept,
      { result: 'Kept', key: 'shop:v2', message: said("not wholly Dubbo's") },
    ]);
    expect([status, await contentsOf(store)]).toEqual([0, all]);
  });

  it("holds only the removals when a configuration's registry cannot be resolved or read", async () => {
    const mapping = manifest('ServiceNameMapping', 'm', { interfaceName: 'a.Held', applicationNames: ['shop'] });
    for (const address of ['kubernetes://127.0.0.1:1', '${UNSET_REGISTRY}']) {
      const lines = [
        `dubbo.metadata-report.address=${store.address}`,
        `dubbo.registries.a.address=${registry.address}`,
        `dubbo.registries.b.address=${address}`,
      ];
      const cwd = folderWith({ 'dubbo.properties': lines.join('\n') });
      const run = (...args: string[]) =>
        dubboMetadata([...args, '-f', '-', '--config=dubbo.properties', '--skip-config-center'], {
          cwd,
          input: [mapping],
        });
      expect(await run('apply')).toMatchObject({ status: 0, stdout: said('1 Created') });
      expect(await run('delete')).toMatchObject({
        status: 2,
        stdout: expect.stringMatching(/^RegistryUnreachable .*--registry/),
      });
      expect(await run('delete', '--registry=N/A')).toMatchObject({ status: 0, stdout: said('1 Deleted') });
    }
  });
});
