import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { validate } from '../../src/tasks/validate.js';
import { dubboMetadata, folderWith, manifest } from '../support/command.js';
import { sampleRecords } from '../support/fixtures.js';
import { kubeconform, withSchemasIn } from '../testbed/kubeconform.js';
import { lacks } from '../testbed/part.js';
import { attempt } from '../testbed/process.js';

const definition = (spec: object) =>
  manifest('ServiceDefinition', 'a', { interfaceName: 'a.B', application: 'a', ...spec });

const WRONG = {
  'unknown-field': definition({ interface: 'a.B' }),
  'number-for-text': definition({ version: 1 }),
  'slash-in-name': definition({ application: 'a/b' }),
  'fraction-as-parameter': definition({ parameters: { weight: 1.5 } }),
  'map-as-parameter': definition({ parameters: { weight: {} } }),
  'misspelt-choice': definition({ driftPolicy: 'report' }),
  'missing-field': manifest('AppMetadata', 'a', { application: 'a' }),
  'repeated-name': manifest('ServiceNameMapping', 'a', { interfaceName: 'a.B', applicationNames: ['a', 'a'] }),
  'upper-case-name': manifest('MetadataCenter', 'Main', { address: 'redis://redis:6379' }),
};

const filesOf = (manifests: [string, object][]) =>
  folderWith(Object.fromEntries(manifests.map(([name, content]) => [`${name}.json`, JSON.stringify(content)])));

describe.skipIf(lacks(kubeconform))('the JSON Schemas, in kubeconform', () => {
  const schemas = folderWith({});
  beforeAll(async () => expect((await dubboMetadata(['schema', '--output-dir', schemas])).status).toBe(0));

  describe.each([
    ['one for each kind', withSchemasIn(schemas)],
    ['one for all kinds', ['-schema-location', join(schemas, '{{.Group}}.json')]],
  ])('%s', (_, location) => {
    async function check(...paths: string[]) {
      const { stdout } = await attempt(await kubeconform.install(), [
        ...location,
        '-summary',
        '-output=json',
        ...paths,
      ]);
      return JSON.parse(stdout).summary;
    }

    it("accept the examples and real Dubbo's records", async () => {
      const examples = readdirSync('examples').flatMap((name) =>
        name.endsWith('.yaml') ? [join('examples', name)] : [],
      );
      const records = filesOf([
        ...sampleRecords.map(({ kind, spec }, index): [string, object] => [`r${index}`, manifest(kind, 'a', spec)]),
        ['center', manifest('MetadataCenter', 'main', { address: 'redis://redis:6379', parameters: { database: 1 } })],
      ]);
      const valid = examples.length + sampleRecords.length + 1;
      expect(await check(...examples, records)).toEqual({ valid, invalid: 0, errors: 0, skipped: 0 });
    });

    it('refuse what validate refuses', async () => {
      const folder = filesOf(Object.entries(WRONG));
      const invalid = Object.keys(WRONG).length;
      expect(new Set((await validate({ files: [folder] })).problems.map(({ file }) => file)).size).toBe(invalid);
      expect(await check(folder)).toEqual({ valid: 0, invalid, errors: 0, skipped: 0 });
    });
  });

  it('prints the one for all kinds', async () => {
    expect((await dubboMetadata(['schema'])).json().properties.kind.enum).toHaveLength(4);
  });
});
