import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { flattenTypes } from '../../src/dubbo/types.js';
import { dubbo27, storeByDubbo27 } from '../oracles/dubbo-2.7.js';
import { dubboMetadata } from '../support/command.js';
import { contentsOf } from '../support/seeded-center.js';
import { lacks } from '../testbed/part.js';
import type { StoreServer } from '../testbed/store-server.js';
import { startZooKeeper, zookeeper } from '../testbed/zookeeper.js';

const CLASSES = ['people.Users', 'people.Users$Admin', 'people.Bare'];

/** Without empty members, which Dubbo's model fills in again. The order of lists stays. */
const significant = (json: string) =>
  JSON.parse(json, (_, value) =>
    value && typeof value === 'object' && !Object.keys(value).length ? undefined : value,
  );

describe.skipIf(lacks(dubbo27, zookeeper))('what Dubbo 2.7.18 stores', () => {
  let server: StoreServer;
  let imported: Awaited<ReturnType<typeof dubboMetadata>>;
  const at = (group: string) => `${server.address}?group=${group}`;
  const run = (args: string[], group: string, input?: string) =>
    dubboMetadata([...args, '--address', at(group)], { input });
  const records = async (group: string) =>
    Object.entries<string>(await contentsOf(server)).flatMap(([key, value]) =>
      key.startsWith(`/${group}/`) ? [{ path: key.slice(group.length + 1), value }] : [],
    );

  beforeAll(async () => {
    server = await startZooKeeper();
    await storeByDubbo27(at('first'), CLASSES, 'random');
    await storeByDubbo27(at('restarted'), CLASSES, 'sequence');
    imported = await run(['import'], 'first');
  });
  afterAll(() => server?.stop());

  it('is imported and applied whole, at the same keys, with each reference where it was', async () => {
    expect(imported).toMatchObject({ status: 0, stdout: expect.not.stringContaining('# ') });
    expect(await run(['apply', '-f', '-'], 'copy', imported.stdout)).toMatchObject({ status: 0 });

    const [theirs, ours] = [await records('first'), await records('copy')];
    const essence = ({ path, value }: (typeof ours)[0]) => {
      const { types, methods, canonicalName } = significant(value);
      return {
        path,
        canonicalName,
        types: value.includes('$.types') ? types : new Set(types),
        methods: new Set(methods),
      };
    };
    expect(theirs).toHaveLength(CLASSES.length);
    expect(theirs.some(({ value }) => JSON.parse(value).types.some((type) => !type.type))).toBe(true);
    const flat = theirs.flatMap(({ value }) => flattenTypes(JSON.parse(value).types));
    expect(JSON.stringify(flat)).not.toContain('$ref');
    expect(ours.map(essence)).toEqual(theirs.map(essence));
  });

  it('is no drift after a restart that spells the types out in other places', async () => {
    const types = async (group: string) => (await records(group)).map(({ value }) => JSON.parse(value).types);
    expect(await types('restarted')).not.toEqual(await types('first'));
    expect(await run(['diff', '-f', '-'], 'restarted', imported.stdout)).toMatchObject({
      status: 0,
      stdout: '3 of 3 records unchanged\n',
    });
  });

  it('shows a changed field once, under the type that has it', async () => {
    const { stdout } = await run(
      ['diff', '-f', '-', '-o', 'json'],
      'restarted',
      imported.stdout.replaceAll('zip:', 'code:'),
    );
    expect(JSON.parse(stdout).differences[0].changes).toEqual([
      { field: 'types[people.Users$Address].properties.code.type', wanted: 'int[]' },
      { field: 'types[people.Users$Address].properties.zip.type', stored: 'int[]' },
    ]);
  });
});
