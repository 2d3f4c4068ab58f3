import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { type GenerateOptions, generate } from '../../src/tasks/generate/generate.js';
import { filesOf, saved } from '../sources/jars.js';
import { interfaces } from '../sources/parts.js';
import { dubboMetadata, folderWith } from '../support/command.js';
import { lacks } from '../testbed/part.js';
import { type RedisServer, redis, startRedis } from '../testbed/redis.js';

const [TREES, FIELDS] = ['awkward.More$Recursive', 'awkward.Cases$Fields'];
const textsIn = (folder: string) =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'utf8')]));

describe.skipIf(lacks(interfaces, redis))('generate', () => {
  let server: RedisServer;
  let [api, gone] = ['', ''];
  beforeAll(async () => {
    const [compiled] = (await interfaces.install()).split(delimiter);
    [api, gone] = [saved('api.jar', filesOf(compiled, /^awkward\//)), saved('gone.jar', filesOf(compiled, /^gone\//))];
    server = await startRedis();
  });
  afterAll(() => server?.stop());

  const command = (...args: string[]) => dubboMetadata(['generate', api, '--application=shop', ...args]);
  const task = (options: Partial<GenerateOptions>) =>
    generate({ sources: [api], application: 'shop', interfaces: [TREES], ...options });
  const statesOf = async (options: Partial<GenerateOptions>) =>
    (await task(options)).files.map(({ state, path }) => `${state} ${/service(\w+)-/.exec(path)![1]}`);

  it('gives the names and the text that import gives once it is applied', async () => {
    const [generated, imported] = [folderWith({}), folderWith({})];
    const chosen = [
      `--interface=${FIELDS}`,
      '--interface=*.Cases$Generics',
      '--service-version=1.10',
      '--service-group=eu',
    ];
    expect(await command(...chosen, '-n', 'team', '--output-dir', generated)).toMatchObject({
      status: 0,
      stderr: 'Generated 4 manifests.\n',
    });
    expect((await dubboMetadata(['apply', '-f', generated, '--address', server.address])).status).toBe(0);
    await dubboMetadata(['import', '-n', 'team', '--output-dir', imported, '--address', server.address]);

    const withPolicy = Object.entries(textsIn(imported)).map(([name, text]) => [
      name,
      name.startsWith('servicedefinition') ? `${text}  parameterPolicy: Merge\n` : text,
    ]);
    expect(textsIn(generated)).toEqual(Object.fromEntries(withPolicy));

    const key = `${FIELDS}:1.10:eu:provider:shop`;
    const stored = JSON.parse((await server.get(key))!);
    const live = { ...stored, parameters: { ...stored.parameters, release: '3.3.7' }, codeSource: 'file:/app/' };
    await server.put(key, JSON.stringify({ ...live, canonicalName: 'Other' }));
    const { differences } = (
      await dubboMetadata(['diff', '-f', generated, '--address', server.address, '-o', 'json'])
    ).json();
    expect(differences.flatMap(({ changes }) => changes)).toEqual([
      { field: 'canonicalName', stored: 'Other', wanted: 'awkward.Cases.Fields' },
    ]);
    await dubboMetadata(['apply', '-f', generated, '--address', server.address]);
    expect(JSON.parse((await server.get(key))!)).toEqual(live);
  });

  it('names a missing class with the path to it, and still prints the rest', async () => {
    const chosen = ['--interface=*$MissingField', `--interface=${TREES}`, '-o', 'json'];
    const { status, stderr, json } = await command(...chosen);
    expect(stderr).toContain(
      'the class gone.Gone is missing (reached by awkward.Cases$MissingField.call() -> awkward.Cases$HasGone.gone)',
    );
    expect([status, json().items.length]).toEqual([2, 2]);
    const complete = await command(...chosen, '--classpath', [folderWith({}), gone].join(delimiter));
    expect([complete.status, complete.json().items.length]).toEqual([0, 4]);
  });

  it('exits with 1 for a stale folder, and writes nothing', async () => {
    const outputDir = folderWith({});
    const check = () => command(`--interface=${TREES}`, '--output-dir', outputDir, '--check');
    await task({ outputDir });
    const [name, text] = Object.entries(textsIn(outputDir))[0];
    writeFileSync(join(outputDir, name), text.replaceAll('\n', '\r\n'));
    expect(await check()).toMatchObject({ status: 0, stdout: '' });

    writeFileSync(join(outputDir, name), '<<<<<<< [');
    expect(await check()).toMatchObject({ status: 1, stdout: `Differs  ${join(outputDir, name)}\n` });
    expect(textsIn(outputDir)[name]).toBe('<<<<<<< [');
  });

  it('removes its own files of a service that is gone, and no others', async () => {
    const others = {
      'kustomization.yaml': '',
      'servicedefinition-imported-0123abcd.yaml': 'spec: { application: shop }',
    };
    const outputDir = folderWith(others);
    await task({ outputDir, interfaces: [FIELDS] });
    const changes = ['Missing definition', 'Missing namemapping', 'Obsolete definition', 'Obsolete namemapping'];
    expect(await statesOf({ outputDir, check: true })).toEqual(changes);
    expect(await statesOf({ outputDir, check: true, interfaces: [TREES, '*$MissingField'] })).toEqual(
      changes.slice(0, 2),
    );
    expect(await statesOf({ outputDir })).toEqual(changes);
    expect(await statesOf({ outputDir })).toEqual([]);
    expect(readdirSync(outputDir)).toHaveLength(4);
    expect(textsIn(outputDir)).toMatchObject(others);
  });

  it('lets two applications share a folder and a mapping', async () => {
    const outputDir = folderWith({});
    const shared = { outputDir, format: 'json' } as const;
    const names = () =>
      JSON.parse(Object.entries(textsIn(outputDir)).find(([name]) => /mapping.*recursive/.test(name))![1]).spec
        .applicationNames;
    await task(shared);
    await task({ ...shared, application: 'canary' });
    expect(names()).toEqual(['canary', 'shop']);
    expect(await statesOf({ ...shared, check: true })).toEqual([]);
    await task({ ...shared, side: 'consumer' });
    expect(names()).toEqual(['canary']);
  });

  it('gives a consumer only the names of the methods, and warns in the manifest that it concerns', async () => {
    const { manifests } = await task({ side: 'consumer', interfaces: ['*.Cases$Side'] });
    expect(manifests.map(({ manifest }) => manifest.spec)).toEqual([
      {
        interfaceName: 'awkward.Cases$Side',
        side: 'consumer',
        application: 'shop',
        parameters: { methods: 'greet,same,utility' },
        deletionPolicy: 'Retain',
        parameterPolicy: 'Merge',
      },
    ]);
    const warned = await task({
      interfaces: ['*$MissingAnnotation'],
      classpath: [folderWith({ 'jaket.properties': '' })],
    });
    expect(warned.manifests[0].warnings).toEqual([
      expect.stringContaining('jaket.properties'),
      expect.stringContaining('gone.GoneTag is left out'),
    ]);
  });

  it.each([
    [{ application: undefined }, /nothing names the application of .*api.jar; give --application/],
    [{ interfaces: [TREES, 'Typo*'] }, 'no service matches --interface Typo*'],
    [{ check: true }, '--check needs the --output-dir'],
    [{ namespace: 'Team' }, '--namespace: must be lower-case'],
    [{ sources: ['absent.jar'] }, 'cannot read absent.jar: no such file or directory'],
    [{ sources: [folderWith({ 'A.java': '' })] }, 'holds no classes and no .proto files'],
  ])('refuses %o', async (options, message) => {
    await expect(task(options)).rejects.toThrow(message);
  });
});
