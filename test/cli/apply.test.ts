import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { parseMapping } from '../../src/dubbo/mapping.js';
import { centers } from '../support/centers.js';
import { dubboMetadata, manifest } from '../support/command.js';
import { contentOf, sampleRecords } from '../support/fixtures.js';
import { seederOf } from '../support/seeded-center.js';
import { lacks } from '../testbed/part.js';
import type { StoreServer } from '../testbed/store-server.js';

const resultsOf = (ran) => ran.json().results.map(({ result }) => result);

describe.for(centers)('on $scheme', ({ scheme, parts, start }) => {
  describe.skipIf(lacks(...parts))('render, diff, apply and delete', () => {
    let server: StoreServer;
    beforeAll(async () => void (server = await start()));
    afterAll(() => server?.stop());
    const run = (command: string, input: object[]) =>
      dubboMetadata([command, '-f', '-', '--address', server.address, '-o', 'json'], { input });

    it('write a name clean that is stored with a space, once', async () => {
      const key = await seederOf(server).mapping('a.Spaced', 'till,shop ');
      const input = [manifest('ServiceNameMapping', 'm', { interfaceName: 'a.Spaced', applicationNames: ['shop'] })];
      expect((await run('diff', input)).json().differences).toMatchObject([
        { result: 'Differs', changes: [{ field: 'applicationNames', stored: 'shop ', wanted: 'shop' }] },
      ]);
      expect(resultsOf(await run('apply', input))).toEqual(['Updated']);
      await expect.poll(() => server.get(key)).toBe('till,shop');
      expect(resultsOf(await run('apply', input))).toEqual(['Unchanged']);
      await server.delete(key);
    });

    it("take real Dubbo's records to their keys and away again", async () => {
      const samples = sampleRecords.filter(({ file }) => !file.includes('3.2.19'));
      const input = samples.map(({ kind, spec }, index) => manifest(kind, `sample-${index}`, spec));
      const rendered = (await run('render', input)).json().records;
      const before = await server.writeCount();
      expect(await run('diff', input)).toMatchObject({ status: 1 });
      expect(await server.writeCount()).toBe(before);

      expect(resultsOf(await run('apply', input))).toEqual(input.map(() => 'Created'));
      for (const { keys, value } of samples) {
        await expect.poll(async () => contentOf(await server.get(keys[scheme]))).toEqual(contentOf(value));
        expect(rendered).toContainEqual(
          expect.objectContaining({ key: keys[scheme], value: await server.get(keys[scheme]) }),
        );
      }

      const written = await server.writeCount();
      expect(await run('diff', input)).toMatchObject({ status: 0 });
      expect(resultsOf(await run('apply', input))).toEqual(input.map(() => 'Unchanged'));
      expect(await server.writeCount()).toBe(written);

      expect(resultsOf(await run('delete', input))).toEqual(input.map(() => 'Deleted'));
      for (const { keys } of samples)
        await expect.poll(async () => parseMapping(await server.get(keys[scheme]))).toEqual([]);
      expect(resultsOf(await run('delete', input))).toEqual(input.map(() => 'Absent'));
    });

    it("share one write among a mapping's resources, and leave other writers' names", async () => {
      const names = Array.from({ length: 50 }, (_, index) => `app-${index}`);
      const input = names.map((name) =>
        manifest('ServiceNameMapping', name, { interfaceName: 'a.Shared', applicationNames: [name] }),
      );
      const [{ key }] = (await run('render', input)).json().records;
      await server.put(key, 'zeta');
      const seeded = await server.writeCount();
      await server.put(key, 'zeta,alpha');
      const perWrite = (await server.writeCount()) - seeded;

      await run('apply', input);
      await expect.poll(() => server.get(key)).toBe(['zeta', 'alpha', ...names].join());
      expect(await server.writeCount()).toBe(seeded + 2 * perWrite);
      await run('delete', input);
      await expect.poll(() => server.get(key)).toBe('zeta,alpha');
    });
  });
});
