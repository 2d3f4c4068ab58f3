import { symlinkSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readManifests } from '../../src/manifests/load.js';
import { folderWith, manifest } from '../support/command.js';

const HEAD = 'apiVersion: metadata.dubbo.io/v1alpha1\nkind: ServiceDefinition\nmetadata: {name: a}\n';
const CLEAN = `${HEAD}spec:\n  interfaceName: a.B\n  application: shop\n  parameters:\n    note: |\n      订单\n      é\n`;
const OBJECT = manifest('ServiceDefinition', 'a', {
  interfaceName: 'a.B',
  application: 'shop',
  parameters: { note: '订单\né\n' },
});
const OTHER = { apiVersion: 'other.io/v1', kind: 'ServiceDefinition' };

const read = (content: string | Buffer) => readManifests([join(folderWith({ file: content }), 'file')]);
const problemsOf = async (content: string | Buffer) =>
  (await read(content)).problems.map(({ line, field, message }) => [line, field, message].filter(Boolean).join(': '));

describe('a manifest reads the same', () => {
  it.each(
    Object.entries({
      'with a byte-order mark': `\ufeff${CLEAN}`,
      'in UTF-16LE': Buffer.from(`\ufeff${CLEAN}`, 'utf16le'),
      'in UTF-16BE with no mark': Buffer.from(CLEAN, 'utf16le').swap16(),
      'with CRLF': CLEAN.replaceAll('\n', '\r\n'),
      'among comments and empty documents': `# a\n---\n--- # b\n\n---\n${CLEAN}---\nnull\n---`,
      'after a directive and before an end marker': `%YAML 1.1\n---\n${CLEAN}...\n`,
      'with anchors and merges': `${HEAD}status: &base {interfaceName: a.B, application: shop}\nspec: {<<: *base, parameters: {note: "订单\\né\\n"}}`,
      'as JSON with tabs': JSON.stringify(OBJECT, undefined, '\t'),
      'in a row of JSON objects': `${JSON.stringify({ ...OTHER, text: '}"{\\' })}${JSON.stringify(OBJECT)}\n`,
      'in a List': JSON.stringify({ apiVersion: 'v1', kind: 'List', items: [OTHER, OBJECT] }),
    }),
  )('%s', async (_, content) => {
    const [{ resources, problems }, clean] = [await read(content), await read(CLEAN)];
    expect(problems).toEqual([]);
    expect(resources.map(({ declaration }) => declaration)).toEqual([clean.resources[0].declaration]);
  });
});

describe('an error that comes from pasting names its cause first', () => {
  it.each(
    Object.entries({
      'a fence': [`\`\`\`yaml\n${CLEAN}\`\`\`\n`, '1: a Markdown fence'],
      'a closing fence alone': [`${CLEAN}\`\`\`\n`, '11: a Markdown fence'],
      'a fence around JSON': [`\`\`\`json\n${JSON.stringify(OBJECT)}\n\`\`\``, '1: a Markdown fence'],
      'no-break spaces throughout': [CLEAN.replaceAll(' ', '\u00a0'), '1: a no-break space'],
      'no-break spaces that indent': [CLEAN.replace('  application', '\u00a0 application'), '6: a no-break space'],
      'a no-break space after a value': [CLEAN.replace('Definition', 'Definition\u00a0'), '2: a no-break space'],
      'a full-width space': [CLEAN.replace('application: ', 'application:\u3000'), '6: a full-width space'],
    }),
  )('%s', async (_, [content, cause]) => {
    expect((await problemsOf(content))[0]).toMatch(new RegExp(`^${cause}`));
  });

  it('and the same characters are text in a value', async () => {
    expect(await problemsOf(`${CLEAN}      \u00a0\`\`\`\n      \`\`\`\n`)).toEqual([]);
  });
});

describe('a problem has its line and its mend', () => {
  const laughs = Array.from(
    { length: 30 },
    (_, level) => `l${level + 1}: &l${level + 1} [*l${level}, *l${level}]`,
  ).join('\n');
  const chain = Array.from({ length: 200 }, (_, level) => `l${level + 1}: &l${level + 1} [*l${level}]`).join('\n');

  it.each([
    ['a legacy code page', Buffer.from(CLEAN, 'latin1'), /^\d+: this is not UTF-8 or UTF-16/],
    ['a tab', `${CLEAN}---\na:\n\tb: c`, /^13: tabs are not allowed/],
    ['a template', `${HEAD}spec: {{ .Values.spec }}`, /^4: .*render any template first/],
    ['a star', `${HEAD}spec:\n  group: *a`, /^5: .*quote it/],
    ['an alias of itself', 'a: &a [*a]', /^1: this alias has no finished anchor/],
    ['a repeated key', `${CLEAN}  application: other`, /^11: the key "application" is given twice/],
    ['a repeated name', `${CLEAN}---\n${CLEAN}`, /^14: metadata.name: .*:1 has the same name/],
    ['a field of the spec above it', `${CLEAN}version: a`, /^11: version: unknown field; indent it below spec/],
    ['a short form of a field', `${CLEAN}  params: {}`, /^11: spec.params: unknown field; did you mean "parameters"/],
    ['a field like no other', `${CLEAN}  zzz: 1`, /the fields here are interfaceName, version/],
    ['a misspelt value', `${CLEAN}  deletionPolicy: retain`, /^11: .*did you mean "Retain"/],
    ['a misspelt kind', CLEAN.replace('Definition', 'Defintion'), /^2: kind: .*did you mean "ServiceDefinition"/],
    ['what the operator refuses', `${CLEAN}    release: 3.0`, /^11: spec.parameters.release: .*quote it/],
    [
      'an item of a List',
      `kind: List\nitems:\n  - ${JSON.stringify(OBJECT)}\n  - kind: AppMetadata`,
      /^4: apiVersion: must be/,
    ],
    ['a field in JSON', JSON.stringify({ ...OBJECT, spek: 1 }, undefined, 2), /^14: spek: .*did you mean "spec"/],
    ['deep YAML', '['.repeat(1e6), /^1: .*limit of 128 levels/],
    ['deep JSON', '{"a":'.repeat(1e6), /^1: .*limit of 128 levels/],
    ['depth through aliases', `l0: &l0 a\n${chain}`, /limit of 128 levels/],
    ['aliases that multiply', `l0: &l0 a\n${laughs}`, /expand past the limit of 16 MiB/],
    ['a huge document', `a: ${'b'.repeat(9 * 2 ** 20)}`, /^1: .*limit of 8 MiB/],
    ['a resource too large for etcd', `${CLEAN}  annotations: [${'b'.repeat(2 ** 21)}]`, /Kubernetes stores 1.5 MiB/],
    ['a resource too large for an annotation', `${CLEAN}  annotations: [${'b'.repeat(2 ** 18)}]`, /--server-side/],
  ])('%s', async (_, content, expected) => {
    expect(await problemsOf(content)).toEqual([expect.stringMatching(expected)]);
  });
});

describe('files', () => {
  it('are read once each, also through a link that loops', async () => {
    const folder = folderWith({ 'a/b.yaml': CLEAN });
    symlinkSync(folder, join(folder, 'a/loop'));
    expect(await readManifests([folder, join(folder, 'a/b.yaml')])).toMatchObject({ checked: 1, problems: [] });
  });

  it('are refused past the limit of size', async () => {
    const path = join(folderWith({ 'huge.yaml': '' }), 'huge.yaml');
    truncateSync(path, 2 ** 33);
    await expect(readManifests([path])).rejects.toThrow('over the limit of 256 MiB');
  });
});
