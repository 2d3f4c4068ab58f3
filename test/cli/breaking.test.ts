import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { breaking } from '../../src/tasks/breaking/breaking.js';
import { apply } from '../../src/tasks/apply.js';
import { dubboMetadata, folderWith } from '../support/command.js';
import { OWN_GIT } from '../support/review-example.js';
import { consumer, listOf, orders } from '../support/shop-definition.js';
import { instanceNode } from '../support/live-registry.js';
import { lacks } from '../testbed/part.js';
import { freePort, run, scratchFolder } from '../testbed/process.js';
import { startZooKeeper, type ZooKeeperServer, zookeeper } from '../testbed/zookeeper.js';

const fileOf = (...items: object[]) => join(folderWith({ 'all.json': listOf(...items) }), 'all.json');
const rulesOf = ({ findings }) => findings.map(({ rule }) => rule);

describe('breaking', () => {
  it('fails from the level that --fail-on names', async () => {
    const args = ['breaking', '-', '--against', fileOf(orders())];
    const input = [orders({ statuses: ['NEW', 'PAID', 'SHIPPED', 'LOST'] })];
    const [usual, strict] = [
      await dubboMetadata(args, { input }),
      await dubboMetadata([...args, '--fail-on', 'warning'], { input }),
    ];
    expect([usual.status, strict.status]).toEqual([0, 1]);
    expect(usual.stdout).toContain('may be hit: unknown');
  });

  it('lists its rules', async () => {
    expect((await dubboMetadata(['breaking', '--list-rules'])).stdout).toMatch(
      /^field-removed +error +A field is gone/m,
    );
  });

  it('refuses to pass when it has nothing to compare', async () => {
    const sources = [fileOf(consumer('web'))];
    await expect(breaking({ sources })).rejects.toThrow('there is no old side');
    await expect(breaking({ sources, against: sources })).rejects.toThrow('neither side provides a service');
    await expect(breaking({ sources: ['shop.jar'], against: sources })).rejects.toThrow('cannot read shop.jar');
  });
});

describe('breaking against a git revision', () => {
  const service = (rpc: string) => `syntax = "proto3"; import "common/id.proto"; service Feed { ${rpc} }`;
  const repository = folderWith({
    'my deploy/[all].json': listOf(orders()),
    'broken/all.json': listOf(orders({ side: 'neither' })),
    'proto/common/id.proto': 'syntax = "proto3"; message Id {}',
    'proto/feed/feed.proto': service('rpc Get (Id) returns (Id);'),
  });
  const git = (...args: string[]) => run('git', args, { cwd: repository, env: OWN_GIT });
  const TMPDIR = scratchFolder('tmp');

  async function check(folder: string, current: string, old: string, allowNew = false) {
    const start = process.cwd();
    for (const [name, value] of Object.entries({ ...OWN_GIT, TMPDIR })) vi.stubEnv(name, value);
    process.chdir(resolve(repository, folder));
    try {
      return await breaking({ sources: [current], against: [old], allowNew });
    } finally {
      process.chdir(start);
      vi.unstubAllEnvs();
    }
  }

  beforeAll(async () => {
    await git('init', '-b', 'main');
    await git('add', '.');
    await git('commit', '-m', 'first');
    writeFileSync(join(repository, 'my deploy/[all].json'), listOf(orders({ without: 'cancel' })));
    writeFileSync(join(repository, 'proto/feed/feed.proto'), service('rpc Fetch (Id) returns (Id);'));
    mkdirSync(join(repository, 'main'));
    writeFileSync(join(repository, 'main/all.json'), listOf(orders()));
  });

  it.each([
    ['a revision alone, from outside', TMPDIR, join(repository, 'my deploy/[all].json'), 'HEAD'],
    ['a branch that a folder hides', '.', 'my deploy', 'git:main'],
    ['a path from the top', 'my deploy', '.', 'main:my deploy'],
  ])('takes %s, and leaves nothing behind', async (_, folder, current, old) => {
    const state = await git('status', '--porcelain');
    expect(rulesOf(await check(folder, current, old))).toEqual(['method-removed']);
    expect([await git('status', '--porcelain'), readdirSync(TMPDIR)]).toEqual([state, []]);
  });

  it("finds a .proto's imports in the revision", async () => {
    const report = await check('proto', 'feed/feed.proto', 'HEAD:./feed/feed.proto');
    expect(rulesOf(report)).toEqual(['method-removed', 'method-added']);
  });

  it('says what is wrong with a revision', async () => {
    await expect(check('.', 'main', '--all')).rejects.toThrow('--all is no git revision');
    await expect(check('.', 'main', 'HEAD')).rejects.toThrow('the revision HEAD has no main; if it is new, give');
    await expect(check('.', 'main', 'HEAD:broken')).rejects.toMatchObject({
      problems: [{ file: 'HEAD:broken/all.json' }],
    });
  });

  it('takes a new path as empty when asked', async () => {
    expect(await check('.', 'main', 'HEAD', true)).toMatchObject({
      findings: [{ rule: 'service-added' }],
      warnings: [expect.stringContaining('nothing was compared')],
    });
  });
});

describe.skipIf(lacks(zookeeper))('breaking against a live center', () => {
  let server: ZooKeeperServer;
  beforeAll(async () => {
    server = await startZooKeeper();
    const others = [
      orders({ version: '2', application: 'next' }),
      orders({ version: '3' }),
      orders({ version: '3', application: 'next' }),
    ];
    const consumers = [
      consumer('web'),
      consumer('billing'),
      consumer('batch', { timestamp: `${Date.now() - 3.5 * 86_400_000}` }),
    ];
    await apply({
      files: [fileOf(orders(), orders({ version: '0' }), ...others, ...consumers)],
      center: server.address,
    });
    for (const query of [
      'application=web&version=1',
      'application=unrecorded&version=1',
      'application=other&version=2',
    ])
      await server.put(`/dubbo/a.Orders/consumers/${encodeURIComponent(`consumer://host/a.Orders?${query}`)}`, '');
    await server.put('/services/billing/host:1', JSON.stringify(instanceNode({ application: 'billing' }, 'host', 1)));
  });
  afterAll(() => server?.stop());
  const sources = [fileOf(orders({ without: 'cancel' }))];

  it("leaves other applications' services out, and marks the consumers that are alive", async () => {
    const { status, stdout } = await dubboMetadata(['breaking', ...sources, '--address', server.address]);
    expect(status).toBe(1);
    expect(stdout.match(/^ {2}(The|may).*/gm)).toEqual([
      '  The service a.Orders:0 is gone; there is only a.Orders:1.',
      '  may be hit: unknown, since no consumer has a record',
      '  The method cancel(long) is gone.',
      '  may be hit: billing (alive), unrecorded (alive), web (alive), batch (last started 3 days ago)',
    ]);
  });

  it('names the consumers of another old side, also when the registry is down', async () => {
    const registry = `zookeeper://127.0.0.1:${await freePort()}?timeout=200`;
    const report = await breaking({ sources, against: [fileOf(orders())], center: server.address, registry });
    expect(report.findings).toMatchObject([{ consumers: [{ application: 'batch' }, { application: 'billing' }, {}] }]);
    expect(JSON.stringify(report.findings)).not.toContain('alive');
    expect(report.warnings).toEqual([expect.stringContaining('the registry cannot be read')]);
  });
});
