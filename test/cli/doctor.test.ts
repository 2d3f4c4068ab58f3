import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { dubboMetadata } from '../support/command.js';
import { type LiveServer, startLiveNacos, startLiveZooKeeper } from '../support/live-registry.js';
import { seederOf } from '../support/seeded-center.js';
import { lacks } from '../testbed/part.js';
import { freePort } from '../testbed/process.js';
import { type RedisServer, redis, startRedis } from '../testbed/redis.js';
import { zookeeper } from '../testbed/zookeeper.js';

const doctor = (address: string, ...args: string[]) => dubboMetadata(['doctor', '--address', address, ...args]);
const said = (text: string) => expect.stringContaining(text);

async function findings(address: string, ...args: string[]) {
  return (await doctor(address, '-o', 'json', ...args)).json().findings;
}

async function walk(address: string, interfaceName: string, ...args: string[]) {
  const result = await doctor(address, '--interface', interfaceName, '-o', 'json', ...args);
  const { steps, ...rest } = result.json();
  return {
    status: result.status,
    ...rest,
    steps,
    trail: steps.map(({ state, link }) => `${state} ${link}`).join(', '),
  };
}

describe.skipIf(lacks(zookeeper)).each([
  ['ZooKeeper', startLiveZooKeeper],
  ['Nacos', startLiveNacos],
])('doctor on %s', (_, start: () => Promise<LiveServer>) => {
  let server: LiveServer;
  let seed: ReturnType<typeof seederOf>;
  beforeAll(async () => {
    server = await start();
    seed = seederOf(server);
    await seed.revision('shop', 'r1', ['a.Shop$Api'], { version: '1.0' });
    await seed.mapping('a.Shop$Api', 'shop');
    await server.instance({ application: 'shop', revision: 'r1' });
  });
  afterAll(() => server?.stop());

  it('has nothing to say of a sound center', async () => {
    expect(await doctor(server.address)).toMatchObject({ status: 0, stdout: 'No findings\n', stderr: '' });
    const trail = 'ok mapping, ok instances, ok revision, ok service';
    expect(await walk(server.address, 'a.Shop$Api')).toMatchObject({ status: 0, verdict: 'found', trail });
  });

  describe('with faults', () => {
    const keys = {} as Record<string, string>;
    const revisionKey = (application: string) => seed.keyOf({ kind: 'app', application, revision: 'r1' });
    const mappingKey = (interfaceName: string) => seed.keyOf({ kind: 'mapping', interfaceName });

    beforeAll(async () => {
      for (const application of ['lost', 'unmapped', 'astray', 'torn'])
        await server.instance({ application, revision: 'r1' });
      await server.instance({ application: 'local', revision: 'r1', storage: 'local' });
      await server.provider('a.Local', 'local');
      await server.provider('a.Forgotten', 'local');
      await server.provider('a.Classic', 'classic');
      await seed.revision('unmapped', 'r1', ['a.Unmapped']);
      await seed.revision('astray', 'r1', ['a.Astray'], { path: 'other' });
      await seed.put(
        { kind: 'app', application: 'torn', revision: 'r1' },
        '{"app":"torn","revision":"r1","services":[]}',
      );
      for (const name of ['Lost', 'Astray', 'Local']) await seed.mapping(`a.${name}`, name.toLowerCase());
      keys.spaced = await seed.mapping('a.Shop$Api', 'idle, shop');
      keys.dead = await seed.mapping('a.Dropped', 'shop,shop');
      keys.ruined = await seed.mapping('a.Ruined', '{"not":"names"}');
      keys.old1 = await seed.revision('shop', 'old1', ['a.Dropped']);
      keys.old2 = await seed.revision('shop', 'old2', ['a.Dropped']);
    });

    it('lists each by severity, with its key and its mend, and writes nothing', async () => {
      const writes = await server.writeCount();
      const found = await findings(server.address);
      expect(found.map(({ severity, code, keys }) => [severity, code, ...keys])).toEqual([
        ['error', 'UnusableService', revisionKey('astray')],
        ['error', 'MissingRevision', revisionKey('lost')],
        ['error', 'Damaged', revisionKey('torn')],
        ['error', 'MissingName', mappingKey('a.Forgotten')],
        ['error', 'MissingName', mappingKey('a.Unmapped')],
        ['error', 'Damaged', keys.ruined],
        ['warning', 'UntidyMapping', keys.spaced],
        ['info', 'DeadName', keys.dead],
        ['info', 'IdleName', keys.spaced],
        ['info', 'UnusedRevisions', keys.old1, keys.old2],
        ['info', 'UntidyMapping', keys.dead],
      ]);
      const bytes = Buffer.byteLength(`${await server.get(keys.old1)}${await server.get(keys.old2)}`);
      expect(found[9]).toMatchObject({ application: 'shop', bytes, message: said('2 revisions') });
      expect(found[6].mend).toBe('set the value to "idle,shop"');
      expect(found[8].mend).toContain('prune --application idle');
      expect(await server.writeCount()).toBe(writes);
    });

    it('prints them as text, down to a severity', async () => {
      const { status, stdout } = await doctor(server.address, '--severity', 'warning');
      expect(stdout).toMatch(/^error MissingRevision: revision r1 of lost, advertised by 192\S+ has no record$/m);
      expect(stdout).toContain(`\n  key:  ${revisionKey('lost')}\n  fix:  restart`);
      expect([status, stdout.split('\n').at(-2)]).toEqual([1, 'Findings: 6 error, 1 warning']);
    });

    it("follows a consumer's version and group", async () => {
      const asking = (version: string) =>
        walk(server.address, 'a.Shop$Api', '--service-group=', '--service-version', version);
      expect(await asking('1.0')).toMatchObject({ status: 1, verdict: 'partial', breaksAt: 'mapping' });
      expect(await asking('')).toMatchObject({ status: 1, verdict: 'none', trail: said('broken service') });
    });

    it('says where the chain breaks, and what interface-level discovery has', async () => {
      const { stdout } = await doctor(server.address, '--interface', 'a.Classic');
      expect(stdout).toContain('A consumer finds no provider: the chain breaks at the mapping.');
      expect(stdout).toMatch(/Interface-level discovery.* lists 192\.0\.2\.1:\d+\./);
    });
  });

  it("advises no removal of what is used in another group, of an idle application's revisions, or of a stranger's value", async () => {
    const before = await findings(server.address);
    await server.instance({ application: 'shop', revision: 'west', group: 'west' });
    await seed.revision('shop', 'west', ['a.West']);
    await seed.mapping('a.West', 'shop');
    await seed.revision('idle', 'r1');
    const value = '{"app":"shop","revision":"prod","owner":"team"}';
    await seed.put({ kind: 'app', application: 'shop', revision: 'prod' }, value);
    expect(await findings(server.address)).toEqual(before);
    // A consumer in the default group does not find it, though.
    expect(await walk(server.address, 'a.West')).toMatchObject({ verdict: 'none' });
  });

  it('notices records in another group', async () => {
    await seederOf(server, 'east').definition('a.East', 'shop');
    const others = (await findings(server.address)).filter(({ code }) => code === 'OtherGroup');
    expect(others).toMatchObject([{ message: said('the group east'), keys: [said('east/')] }]);
  });
});

describe.skipIf(lacks(zookeeper, redis))('doctor', () => {
  let zk: LiveServer;
  let store: RedisServer;
  beforeAll(async () => void ([zk, store] = await Promise.all([startLiveZooKeeper(), startRedis()])));
  afterAll(() => Promise.all([zk?.stop(), store?.stop()]));

  it('warns of an empty registry, and advises no removal', async () => {
    await seederOf(zk, 'lonely').revision('shop', 'r1');
    const found = await findings(`${zk.address}?group=lonely`);
    expect(found.map(({ code }) => code)).toEqual(['EmptyRegistry']);
  });

  it('finds a missing record in another group or an older layout, and its mend works', async () => {
    await zk.instance({ application: 'shop', revision: 'r1' });
    await zk.instance({ application: 'gopher', revision: '123456' });
    await zk.put('/dubbo/gopher/123456', (await zk.get(await seederOf(zk, 'scratch').revision('gopher', '123456')))!);
    await zk.delete('/scratch/metadata/gopher/123456');
    await zk.put('/dubbo/config/mapping/a.Old/shop', '1600000000000');
    expect(await findings(zk.address, '--severity=warning')).toMatchObject([
      { code: 'MissingRevision', message: said('it is in the layout of dubbo-go 3.3, at /dubbo/gopher/123456') },
      { code: 'MissingRevision', message: said('it is in the group lonely, at /lonely/metadata/shop/r1') },
      { code: 'OlderLayout', keys: ['/dubbo/config/mapping/a.Old/shop'], message: said('reads /dubbo/mapping/a.Old') },
      { code: 'OlderLayout', keys: ['/dubbo/gopher/123456'] },
    ]);

    for (const { mend } of (await findings(zk.address)).filter(({ code }) => code === 'OlderLayout')) {
      const env = { DUBBO_METADATA_ADDRESS: zk.address };
      const [, first, second] = mend.split(/(?: \|)? dubbo-metadata /).map((command) => command.split(' '));
      await dubboMetadata(second, { env, input: (await dubboMetadata(first, { env })).stdout });
    }
    expect(await findings(zk.address, '--severity=warning')).toMatchObject([{ application: 'shop' }]);
  });

  it('reports Redis keys about to expire, and checks instances only when given a registry', async () => {
    const seed = seederOf(store);
    const [live, soon, renewed] = [
      await seed.revision('shop', 'r1', ['a.Api']),
      await seed.definition('a.Soon', 'shop'),
      await seed.definition('a.Renewed', 'shop'),
    ];
    for (const [key, hours] of [
      [live, 47],
      [soon, 2],
      [renewed, 47],
    ] as const)
      await store.call('EXPIRE', key, hours * 3600);
    await seederOf(store, 'west').mapping('a.Api', 'shop');

    const alone = await doctor(store.address, '-o', 'json');
    expect(alone.stderr).toContain('there is no registry');
    expect(alone.json().findings).toMatchObject([
      { severity: 'warning', code: 'Expiring', keys: [soon], message: said('within 2 hours') },
      { severity: 'warning', code: 'Expiring', keys: [live] },
      { code: 'OtherGroup', keys: ['west:mapping'] },
    ]);
    await zk.instance({ application: 'shop', revision: 'r1', group: 'own' });
    expect(await findings(store.address, '--registry', `${zk.address}?group=own`, '--severity=error')).toMatchObject([
      { code: 'MissingName', message: said('it is in the group west, at west:mapping#a.Api') },
      { code: 'Expiring', keys: [live], message: said('in use') },
    ]);
  });

  it('fails when the registry cannot be read, and calls nothing unused', async () => {
    const registry = `zookeeper://user:hunter2@127.0.0.1:${await freePort()}`;
    const { status, stdout, stderr } = await doctor(`${zk.address}?group=lonely`, '--registry', registry);
    expect([status, stderr]).toEqual([2, said('the registry cannot be read')]);
    expect(stdout + stderr).not.toMatch(/Unused|hunter2/);
  });

  it.each([
    [['--interface=a.Api', '--registry=N/A'], 'takes a registry'],
    [['--interface=a/b'], 'without "/"'],
    [['--service-version=1'], 'only with --interface'],
    [['--registry=consul://127.0.0.1:1'], 'consul:// registry cannot be read'],
    [['--registry=nonsense'], '--registry: the address has no scheme'],
  ])('refuses %j', async (args, words) => {
    expect(await doctor(zk.address, ...args)).toMatchObject({ status: 2, stdout: '', stderr: said(words) });
  });
});
