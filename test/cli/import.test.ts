import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { parseAddress } from '../../src/dubbo/address.js';
import { createStore } from '../../src/stores/schemes.js';
import { centers } from '../support/centers.js';
import { dubboMetadata, folderWith } from '../support/command.js';
import { sampleRecords } from '../support/fixtures.js';
import { oddRecords } from '../support/odd-records.js';
import { lacks } from '../testbed/part.js';
import type { StoreServer } from '../testbed/store-server.js';

const HASH = 'f'.repeat(32);
const OLD_PROVIDER = JSON.stringify({
  canonicalName: 'old.A',
  parameters: { interface: 'old.A', application: 'old', group: 'g' },
});
const OLD_APP = JSON.stringify({ app: 'old', revision: HASH, services: {} });
const OLD_SPECS = {
  provider: { interfaceName: 'old.A', group: 'g', application: 'old' },
  app: { application: 'old', revision: HASH, services: [] },
  mapping: { interfaceName: 'old.A', applicationNames: ['old'] },
};

const LEFTOVERS = {
  zookeeper: {
    older: [
      ['/dubbo/metadata/old.A/g/provider/old/service.data', OLD_PROVIDER, OLD_SPECS.provider],
      ['/dubbo/config/mapping/old.A/old', '1590000000000', OLD_SPECS.mapping],
      [`/dubbo/old/${HASH}`, OLD_APP, OLD_SPECS.app],
    ],
    foreign: '/dubbo/metadata/notes/todo',
  },
  redis: {
    older: [['old.A:g:provider:old.metaData', OLD_PROVIDER, OLD_SPECS.provider]],
    foreign: `session:${HASH}`,
  },
  nacos: {
    older: [
      ['dubbo/old.A:g:provider:old', OLD_PROVIDER, OLD_SPECS.provider],
      ['mapping-old.A/old', '1590000000000', OLD_SPECS.mapping],
      [`dubbo/old:${HASH}`, OLD_APP, OLD_SPECS.app],
    ],
    foreign: 'DEFAULT_GROUP/application.yaml',
  },
} as const;

describe.for(centers)('on $scheme', ({ scheme, parts, start }) => {
  describe.skipIf(lacks(...parts))('import and get', () => {
    let server: StoreServer;
    const keyOf = (id) => createStore(parseAddress(server.address)).keyOf(id);
    const run = (args: string[], input?: string) => dubboMetadata([...args, '--address', server.address], { input });
    const specs = async (...filters: string[]) =>
      (await run(['import', '-o', 'json', ...filters]))
        .json()
        .items.map(({ spec }) => ({ ...spec, deletionPolicy: undefined }));

    beforeAll(async () => {
      server = await start();
      for (const { keys, value } of sampleRecords) await server.put(keys[scheme], value);
      for (const { id, value } of oddRecords) await server.put(keyOf(id), value);
    });
    afterAll(() => server?.stop());

    it('gives valid manifests that change nothing when applied', async () => {
      const [records, writes] = [(await server.keys()).length, await server.writeCount()];
      const { status, stdout, stderr } = await run(['import']);
      expect({ status, stderr: stderr.split('\n') }).toEqual({
        status: 0,
        stderr: [
          expect.stringMatching(/odd-secret-provider.*"token" looks like a secret/),
          `Imported ${records} records.`,
          '',
        ],
      });
      expect(stdout).not.toMatch(/\b(pid|timestamp|bind\.ip|ipv6|uniqueId):/);
      expect(stdout.match(/deletionPolicy: Retain/g)).toHaveLength(records);
      expect(await run(['validate', '-f', '-'], stdout)).toMatchObject({ status: 0 });
      expect((await run(['apply', '-f', '-', '-o', 'json'], stdout)).json().summary).toEqual({ Unchanged: records });
      expect(await server.writeCount()).toBe(writes);
    });

    it.each(['*', 'nobody'])('prints the JSON List of the application %s as one document would be', async (name) => {
      const { stdout, json } = await run(['import', '-o', 'json', '--application', name]);
      expect(json().items.length > 1).toBe(name === '*');
      expect(stdout).toBe(`${JSON.stringify(json(), undefined, 2)}\n`);
    });

    it("filters, and keeps only the chosen applications' names in a mapping", async () => {
      expect(await specs('--application', '*-v2')).toEqual([
        { interfaceName: 'odd.Renamed', applicationNames: ['shop-v2'] },
      ]);
      expect(await specs('--interface', 'odd.A', '--kind', 'AppMetadata')).toMatchObject([{ application: 'Odd_App' }]);
    });

    it('says who serves an interface and who calls it', async () => {
      const { stdout } = await run(['get', '--interface', 'com.example.shop.Greeter']);
      expect(stdout.replace(/ +/g, ' ').split('\n').slice(-4)).toEqual([
        'APPLICATION ROLE INTERFACE ACCORDING TO',
        'shop serves com.example.shop.Greeter app, mapping, provider',
        'shop-client consumes com.example.shop.Greeter consumer',
        '',
      ]);
    });

    it("reads older layouts, reports damage and goes on, and passes over what is not Dubbo's", async () => {
      const { older, foreign } = LEFTOVERS[scheme];
      const damaged = keyOf({ kind: 'definition', interfaceName: 'old.Cut', side: 'provider', application: 'old' });
      for (const [key, value] of older) await server.put(key, value);
      await server.put(damaged, '{"parameters":{"si');
      await server.put(foreign, '{"user":"hunter2"}');

      const imported = await run(['import']);
      expect(imported.status).toBe(1);
      expect(imported.stderr.match(/^error: .*/gm)).toEqual([
        `error: ${damaged} is left out, since it is damaged: the value is not JSON`,
      ]);
      expect(imported.stdout).not.toContain('hunter2');
      expect(await specs('--application', 'old')).toEqual(older.map(([, , spec]) => spec));
      expect(await run(['get', foreign])).toMatchObject({ status: 1, stdout: '' });
      expect(await run(['get', damaged])).toMatchObject({ status: 0, stdout: '{"parameters":{"si\n' });
    });

    if (scheme === 'zookeeper') {
      it('says when applying a mapping would add a name that only an older layout has', async () => {
        await server.put('/dubbo/mapping/both.A', 'new');
        await server.put('/dubbo/config/mapping/both.A/early', '1590000000000');
        const { stderr } = await run(['import', '--interface', 'both.A']);
        expect(stderr).toContain('early is read from an older layout; applying this adds it to /dubbo/mapping/both.A');
      });
    }

    it('writes a file for each record, and replaces an edited one only when told to', async () => {
      const folder = join(folderWith({}), 'new');
      const importInto = (...more: string[]) =>
        run(['import', '--interface', 'odd.Spaced', '--output-dir', folder, ...more]);
      await importInto();
      const [file, ...others] = readdirSync(folder).map((name) => join(folder, name));
      const imported = readFileSync(file, 'utf8');
      expect([imported, others]).toEqual([expect.stringContaining('interfaceName: odd.Spaced'), []]);

      writeFileSync(file, 'edited');
      expect([(await importInto()).status, readFileSync(file, 'utf8')]).toEqual([1, 'edited']);
      expect([(await importInto('--overwrite')).status, readFileSync(file, 'utf8')]).toEqual([0, imported]);
    });
  });
});
