import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { dubboMetadata, fileStorePlugin, folderWith } from '../support/command.js';
import { sampleRecords } from '../support/fixtures.js';
import { startNacos } from '../testbed/nacos/index.js';
import { lacks } from '../testbed/part.js';
import { redis, startRedis } from '../testbed/redis.js';
import type { StoreServer } from '../testbed/store-server.js';
import { startZooKeeper, zookeeper } from '../testbed/zookeeper.js';

const consumer = (group: string) => JSON.stringify({ side: 'consumer', interface: 'a.B', application: 'odd', group });

describe.skipIf(lacks(zookeeper, redis))('copy', () => {
  const samples = sampleRecords.filter(({ file }) => !file.includes('3.2.19'));
  let source: StoreServer, nacos: StoreServer, target: StoreServer;
  beforeAll(async () => {
    [source, nacos, target] = await Promise.all([startZooKeeper(), startNacos(), startRedis({ password: 'hunter2' })]);
    for (const { keys, value } of samples) await source.put(keys.zookeeper, value);
  });
  afterAll(() => Promise.all([source, nacos, target].map((server) => server?.stop())));

  const copy = (from: StoreServer, to: string, more: string[] = [], env = {}) =>
    dubboMetadata(['copy', '--address', from.address, '--to', to, '-o', 'json', ...more], { env });

  it('writes nothing in a dry run', async () => {
    const ran = await copy(source, nacos.address, ['--dry-run']);
    expect(ran.json()).toMatchObject({ dryRun: true, summary: { Created: samples.length } });
    expect(await nacos.keys()).toEqual([]);
  });

  it('takes each value unchanged from ZooKeeper through Nacos to Redis, and verifies it', async () => {
    const verified = { status: 0, stderr: `Verified ${samples.length} of ${samples.length} records in the target.\n` };
    expect(await copy(source, nacos.address)).toMatchObject(verified);
    expect(await copy(nacos, target.address, [], { DUBBO_METADATA_TO_PASSWORD: 'hunter2' })).toMatchObject(verified);
    for (const { keys, value } of samples) {
      expect([await nacos.get(keys.nacos), await target.get(keys.redis)]).toEqual([value, value]);
    }
  });

  it('merges a mapping into the names that the target has, and rewrites nothing else', async () => {
    await source.put('/dubbo/mapping/a.Merged', 'old,both');
    await nacos.put('mapping/a.Merged', 'both,new');
    expect((await copy(source, nacos.address)).json().summary).toEqual({ Unchanged: samples.length, Updated: 1 });
    expect(await nacos.get('mapping/a.Merged')).toBe('both,new,old');
  });

  it('lists what the target cannot hold, and copies the rest', async () => {
    for (const group of ['组', 'x/y', 'x-y'])
      await source.put(`/dubbo/metadata/a.B/${group}/consumer/odd`, consumer(group));
    await source.put('/dubbo/metadata/a.Cut/consumer/odd', '{');
    const ran = await copy(source, nacos.address, ['--application', 'odd']);
    expect(ran.status).toBe(1);
    expect(ran.json().results.map(({ result, name }) => `${result} ${name}`)).toEqual([
      'Created definition a.B::x-y:consumer:odd',
      'Conflict definition a.B::x/y:consumer:odd',
      'InvalidKey definition a.B::组:consumer:odd',
      'Damaged definition a.Cut:::consumer:odd',
    ]);
  });

  it('notices a target that confirms a write and does not keep it', async () => {
    const forgetful = `import setUp from ${JSON.stringify(fileStorePlugin)};
      export default (library) => setUp({ ...library, registerStore: (scheme, create) =>
        library.registerStore(scheme, (...call) => Object.assign(create(...call), { write: async () => true })) });`;
    const folder = folderWith({ 'plugin.mjs': forgetful });
    const ran = await copy(source, `file://${folder}`, [
      '--interface',
      'a.Merged',
      '--plugin',
      join(folder, 'plugin.mjs'),
    ]);
    expect([ran.status, ran.json().summary]).toEqual([2, { Unverified: 1 }]);
  });
});
