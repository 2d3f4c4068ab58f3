import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { apply } from '../../src/tasks/apply.js';
import { writeBackup } from '../../src/tasks/prune/backup-file.js';
import { type PruneOptions, prune } from '../../src/tasks/prune/prune.js';
import { folderWith, manifest } from '../support/command.js';
import { type LiveServer, startLiveNacos, startLiveZooKeeper } from '../support/live-registry.js';
import { contentsOf, seederOf } from '../support/seeded-center.js';
import { untilTestEnds } from '../support/operator-suite.js';
import { lacks } from '../testbed/part.js';
import { startProxy } from '../testbed/proxy.js';
import { redis, startRedis } from '../testbed/redis.js';
import { zookeeper } from '../testbed/zookeeper.js';

const newBackup = () => join(folderWith({}), 'backup.yaml');

describe.skipIf(lacks(zookeeper, redis))('what prune takes for proof', () => {
  const servers = {} as Record<'zookeeper' | 'nacos', LiveServer>;
  beforeAll(async () => {
    [servers.zookeeper, servers.nacos] = await Promise.all([startLiveZooKeeper(), startLiveNacos()]);
  });
  afterAll(() => Promise.all(Object.values(servers).map((server) => server.stop())));

  /** Gives the result for each key of one application. */
  async function run(center: string, application: string, options: Partial<PruneOptions> = {}) {
    const { results, backup } = await prune({ center, yes: true, gracePeriod: 0, backup: newBackup(), ...options });
    const own = results.filter((row) => row.application === application);
    return { results: Object.fromEntries(own.map(({ key, result }) => [key, result])), rows: own, backup: backup! };
  }

  describe.each(['zookeeper', 'nacos'] as const)('on %s', (scheme) => {
    it('keeps all of an application that has no instance, or only interface-level providers', async () => {
      const [server, seed] = [servers[scheme], seederOf(servers[scheme])];
      await server.provider('a.Other', 'unseen');
      for (const application of ['idle', 'unseen']) {
        const keys = [
          await seed.revision(application, 'r1', ['a.Idle']),
          await seed.mapping(`a.${application}`, application),
        ];
        expect((await run(server.address, application)).results).toEqual({ [keys[0]]: 'Kept', [keys[1]]: 'Kept' });
      }
    });

    it("removes dubbo-go's superseded revisions, and restores them whole and in their place", async () => {
      const server = servers[scheme];
      const keyOf = (revision: string) =>
        scheme === 'nacos' ? `dubbo/gopher:${revision}` : `/dubbo/gopher/${revision}`;
      const services = { 'a.Go:tri': { name: 'a.Go', protocol: 'tri', port: 0, path: 'a.Go', params: { pid: '7' } } };
      const record = (revision: string) => ({
        app: 'gopher',
        revision,
        services,
        tag: '',
        lastUpdatedTime: 1_700_000_000_000,
      });
      for (const revision of ['1111111', '2222222'])
        await server.put(keyOf(revision), JSON.stringify(record(revision)));
      await server.instance({ application: 'gopher', revision: '2222222' });

      const { results, backup } = await run(server.address, 'gopher');
      expect([results, await server.get(keyOf('1111111'))]).toEqual([{ [keyOf('1111111')]: 'Removed' }, undefined]);
      await apply({ center: server.address, files: [backup] });
      expect(JSON.parse((await server.get(keyOf('1111111')))!)).toEqual(record('1111111'));
    });
  });

  it('removes a leftover service.data child, but not the only copy of a definition unless the application is named', async () => {
    const [server, seed] = [servers.zookeeper, seederOf(servers.zookeeper)];
    const parent = await seed.definition('a.Upgraded', 'veteran');
    const value = (await server.get(parent))!;
    const [leftover, only] = [parent, parent.replace('Upgraded', 'Only')].map((key) => `${key}/service.data`);
    await server.put(leftover, value);
    await server.put(only, value.replaceAll('Upgraded', 'Only'));
    const before = await contentsOf(server);
    const instance = await server.instance({ application: 'veteran', revision: 'r1' });
    const first = await run(server.address, 'veteran');
    expect(first.results).toEqual({ [leftover]: 'Removed', [only]: 'Kept' });
    await instance.leave();
    await apply({ center: server.address, files: [first.backup] });

    const all = await run(server.address, 'veteran', { application: 'veteran' });
    expect([Object.values(all.results), await server.get(parent)]).toEqual([Array(3).fill('Removed'), undefined]);
    await apply({ center: server.address, files: [all.backup] });
    expect(await contentsOf(server)).toEqual(before);
  });

  it('leaves what is seen in use, changed or listed again during its wait', async () => {
    const [server, seed] = [servers.zookeeper, seederOf(servers.zookeeper)];
    const keys = {} as Record<string, string>;
    for (const name of ['live', 'back', 'changed', 'gone', 'dead'])
      keys[name] = await seed.revision('busy', name, [`a.${name}`]);
    for (const name of ['back', 'starting', 'dead']) keys[`${name} name`] = await seed.mapping(`a.${name}`, 'busy');
    await server.instance({ application: 'busy', revision: 'live' });
    const onWait = () =>
      Promise.all([
        server.instance({ application: 'busy', revision: 'back' }),
        seed.revision('busy', 'changed', ['a.New']),
        seed.revision('busy', 'starting', ['a.starting']),
        server.delete(keys.gone),
      ]);
    const { results } = await run(server.address, 'busy', { gracePeriod: 1, onWait });
    expect(results).toEqual({
      [keys.back]: 'InUse',
      [keys['back name']]: 'Kept',
      [keys.changed]: 'Changed',
      [keys.gone]: 'Absent',
      [keys['starting name']]: 'Kept',
      [keys.dead]: 'Removed',
      [keys['dead name']]: 'Removed',
    });
  });

  it('removes nothing, and leaves no file, when the registry fails during its wait', async () => {
    const [server, backup] = [servers.zookeeper, newBackup()];
    const key = await seederOf(server).revision('cut-off', 'old');
    await server.instance({ application: 'cut-off', revision: 'new' });
    const proxy = await untilTestEnds(startProxy(server.port));
    const options = {
      registry: `zookeeper://127.0.0.1:${proxy.port}`,
      gracePeriod: 3_600_000,
      onWait: proxy.refuse,
      backup,
    };
    await expect(run(server.address, 'cut-off', options)).rejects.toThrow('nothing was removed');
    expect([await server.get(key), existsSync(backup)]).toEqual([expect.any(String), false]);
  });

  it("on Redis, keeps the revisions of another group's applications, and works through several slices", async () => {
    const store = await untilTestEnds(startRedis());
    const theirs = await seederOf(store, 'theirs').revision('neighbour', 'r1');
    await servers.nacos.instance({ application: 'crowded', revision: 'live' });
    await Promise.all(Array.from({ length: 300 }, (_, at) => seederOf(store).revision('crowded', `r${at}`, ['a.Api'])));
    const before = await contentsOf(store);
    const { backup } = await run(store.address, 'crowded', { registry: servers.nacos.address });
    expect(await store.keys()).toEqual([theirs]);
    await apply({ center: store.address, files: [backup] });
    expect(await contentsOf(store)).toEqual(before);
  });

  it('turns a backup that outgrows one file into a folder, which apply takes', async () => {
    const [server, path] = [servers.zookeeper, newBackup()];
    const documents = ['a', 'b', 'c'].map((name) =>
      JSON.stringify(manifest('ServiceNameMapping', name, { interfaceName: 'a.Parts', applicationNames: [name] })),
    );
    await writeBackup(path, documents, documents[0].length);
    expect(readdirSync(path).map((name) => readFileSync(join(path, name), 'utf8'))).toEqual(documents);
    expect((await apply({ center: server.address, files: [path] })).summary).toEqual({ Created: 3 });
  });
});
