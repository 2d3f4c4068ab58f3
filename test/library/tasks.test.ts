import { join } from 'node:path';
import { expect, it } from 'vitest';
import { folderWith } from '../support/command.js';
import '../support/file-store.js';
import * as library from '../../src/index.js';

const mapping = (names: string) => `
apiVersion: metadata.dubbo.io/v1alpha1
kind: ServiceNameMapping
metadata: {name: greeter}
spec: {interfaceName: a.Greeter, applicationNames: ${names}}
`;

it('takes manifests to a center and back, in one process and as data', async () => {
  const folder = folderWith({ 'greeter.yaml': mapping('[shop]') });
  const [center, to] = [`file://${folder}/center`, `file://${folder}/copy`];
  const files = [join(folder, 'greeter.yaml')];
  const stages = new Set<string>();

  expect(await library.validate({ files })).toEqual({ valid: true, checked: 1, passedOver: 0, problems: [] });
  expect((await library.render({ files })).records).toMatchObject([{ key: '/dubbo/mapping/a.Greeter', value: 'shop' }]);
  expect((await library.diff({ files, center })).differences).toMatchObject([{ result: 'Missing' }]);
  const applied = await library.apply({ files, center, onProgress: ({ stage }) => stages.add(stage) });
  expect([applied.summary, [...stages]]).toEqual([{ Created: 1 }, ['Reading manifests', 'Applying']]);

  expect((await library.get({ center })).relations).toMatchObject([{ application: 'shop', role: 'serves' }]);
  expect((await library.importRecords({ center })).manifests[0].manifest.spec.applicationNames).toEqual(['shop']);
  expect(await library.doctor({ center })).toMatchObject({ findings: [], registry: { state: 'none' } });
  expect((await library.copy({ center, to })).verified).toEqual({ held: 1, copied: 1 });
  expect((await library.deleteRecords({ files, center })).summary).toEqual({ Deleted: 1 });
  expect(process.exitCode).toBeUndefined();
});

it('rejects invalid manifests with their problems', async () => {
  const folder = folderWith({ 'greeter.yaml': mapping('shop') });
  const error = await library.apply({ files: [folder], center: `file://${folder}/center` }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(library.ManifestError);
  expect(error.problems).toMatchObject([{ line: 5, field: 'spec.applicationNames' }]);
});
