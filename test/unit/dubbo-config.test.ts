import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { displayAddress } from '../../src/dubbo/address.js';
import { configCenters } from '../../src/dubbo/config/config-center.js';
import { Settings } from '../../src/dubbo/config/settings.js';
import type { CenterSource } from '../../src/tasks/center/options.js';
import { findCenter } from '../../src/tasks/center/resolve.js';
import { folderWith } from '../support/command.js';

type Files = Record<string, string | Buffer>;

/** Every file but a profile's is named with --config. Nothing is connected to. */
async function resolve(files: Files, options: CenterSource = {}, env = {}) {
  const folder = folderWith(files);
  const config = Object.keys(files).flatMap((name) => (name.startsWith('application-') ? [] : join(folder, name)));
  const center = (await findCenter({ config, skipConfigCenter: true, ...options }, env))!;
  return { ...center, url: displayAddress(center.address) };
}

const properties = (...lines: string[]) => ({ 'dubbo.properties': lines.join('\n') });
const yaml = (text: string) => ({ 'application.yml': text });
const xml = (body: string) => ({
  'beans.xml': `<?xml version="1.0"?>\n<beans xmlns:dubbo="urn:dubbo">${body}</beans>`,
});
const REPORT = 'dubbo.metadata-report';

describe('the center of a configuration', () => {
  it.each<[string, Files, string]>([
    [
      'properties with escapes and a continued line',
      properties('! a', `${REPORT}.address : zookeeper\\://a:1\\`, '  ?backup=b:2 '),
      'zookeeper://a:1?backup=b:2',
    ],
    [
      'protocol and port apart, from fallbacks',
      yaml(`${REPORT}: {address: "\${h:a}", protocol: redis, port: "\${p:7}"}`),
      'redis://a:7',
    ],
    [
      'nested placeholders',
      properties('env=prod', 'host.prod=a', `${REPORT}.address=\${url:redis://\${host.\${env}}:1}`),
      'redis://a:1',
    ],
    [
      'a parameter in brackets, on the registry',
      yaml('dubbo:\n  registry:\n    address: nacos://a:1\n    parameters[namespace]: 010'),
      'nacos://a:1?namespace=010',
    ],
    [
      "Dubbo's own list of parameters",
      properties(`${REPORT}.address=nacos://a:1`, `${REPORT}.parameters=[{namespace:n},{contextPath:/c}]`),
      'nacos://a:1?namespace=n&contextPath=/c',
    ],
    [
      'camel case',
      yaml('dubbo:\n  metadataReport: {address: "redis://a:1", cluster: on, timeout: 2s}'),
      'redis://a:1?cluster=true&timeout=2000',
    ],
    [
      "dubbo-admin's prefix",
      properties('admin.metadata-report.address=nacos://a:1/?namespace=dubbo&username=u&password=p'),
      'nacos://a:1?namespace=dubbo',
    ],
    ["dubbo-go's map of registries", yaml('dubbo.registries.demoZK: {protocol: nacos, address: "a:1"}'), 'nacos://a:1'],
    [
      "the registry's first address and its group",
      properties('dubbo.registry.address=zookeeper://a:1|zookeeper://b:2', 'dubbo.registry.group=g'),
      'zookeeper://a:1?group=g',
    ],
    [
      "the registry's address with a group of the center's own",
      properties('dubbo.registry.address=nacos://a:1?namespace=n', 'dubbo.registry.group=g', `${REPORT}.group=own`),
      'nacos://a:1?namespace=n&group=own',
    ],
    [
      'a semicolon between parameters',
      properties('dubbo.registry.address=zookeeper://a:1?session=5;backup=b:2'),
      'zookeeper://a:1?backup=b:2&session=5',
    ],
    [
      'the one registry that may serve',
      yaml(
        'dubbo.registries:\n  a: {address: "nacos://a:1", use-as-metadata-center: false}\n  b: {address: "consul://b:1"}\n  c: {address: N/A}\n  d: {address: "nacos://d:1"}',
      ),
      'nacos://d:1',
    ],
    [
      'XML',
      xml(
        '<!-- <dubbo:metadata-report address="redis://no:1"/> --><dubbo:metadata-report address="nacos://a:1?x=1&amp;y=2"><dubbo:parameter key="namespace" value="n"/></dubbo:metadata-report>',
      ),
      'nacos://a:1?x=1&y=2&namespace=n',
    ],
    [
      'XML with placeholders from another file',
      { ...xml('<dubbo:registry address="${zk}"/>'), 'a.properties': 'zk=zookeeper://a:1' },
      'zookeeper://a:1',
    ],
    [
      "Spring's over XML over dubbo.properties",
      {
        ...yaml(`${REPORT}.group: spring`),
        ...xml('<dubbo:metadata-report address="redis://xml:1" group="xml"/>'),
        ...properties(`${REPORT}.address=redis://last:1`),
      },
      'redis://xml:1?group=spring',
    ],
    [
      "the active profile's document",
      yaml(
        `spring.profiles.active: b\n---\nspring.config.activate.on-profile: b & !(a | c)\n${REPORT}.address: redis://b:1\n---\nspring.profiles: a\n${REPORT}.address: redis://a:1`,
      ),
      'redis://b:1',
    ],
    [
      "the active profile's file",
      {
        ...yaml(`spring.profiles.active: b\n${REPORT}.address: redis://a:1`),
        'application-b.properties': `${REPORT}.address=redis://b:1`,
      },
      'redis://b:1',
    ],
    ["Maven's tokens elsewhere in the file", yaml(`name: @artifactId@\n${REPORT}.address: redis://a:1`), 'redis://a:1'],
    ['UTF-16 with CRLF', { a: Buffer.from(`\ufeff${REPORT}.address=redis://a:1\r\n`, 'utf16le') }, 'redis://a:1'],
    [
      'a comment in a legacy code page',
      { 'a.properties': Buffer.from(`# é\n${REPORT}.address=redis://a:1`, 'latin1') },
      'redis://a:1',
    ],
  ])('%s', async (_, files, url) => {
    expect((await resolve(files)).url).toBe(url);
  });

  it.each([
    [
      'kebab',
      ['retry-times=5', 'retry-period=10', 'cycle-report=false', 'sync-report=true'].map((line) => `${REPORT}.${line}`),
    ],
    [
      'camel',
      ['retryTimes=5', 'retryPeriod=10', 'cycleReport=false', 'syncReport=true'].map((line) => `${REPORT}.${line}`),
    ],
    [
      'dotted',
      ['retry.times=5', 'retry.period=10', 'cycle.report=false', 'sync.report=true'].map((line) => `${REPORT}.${line}`),
    ],
    ['address', [`${REPORT}.address=redis://a:1?retry.times=5&retry-period=10&cycle.report=false&sync-report=true`]],
  ])('has its options in %s spelling', async (_, lines) => {
    const center = await resolve(properties(`${REPORT}.address=redis://a:1`, ...lines));
    expect(center).toMatchObject({ retryTimes: 5, retryPeriodMs: 10, cycleReport: false, syncReport: true, notes: [] });
  });

  it('is overridden by the environment, and that by --set', async () => {
    const [files, env] = [
      properties(`${REPORT}.address=redis://file:1`),
      { DUBBO_METADATA_REPORT_ADDRESS: 'redis://env:1' },
    ];
    expect(await resolve(files, {}, env)).toMatchObject({
      url: 'redis://env:1',
      reason: expect.stringContaining('the environment'),
    });
    expect((await resolve(files, { set: [`${REPORT}.address=redis://set:1?a=b`] }, env)).url).toBe('redis://set:1?a=b');
  });

  it('is chosen by id among several, with the registry that it serves', async () => {
    const files = xml(`<dubbo:registry id="x" address="nacos://x:1"/><dubbo:registry id="y" address="nacos://y:1"/>
      <dubbo:metadata-report id="east" address="redis://e:1"/><dubbo:metadata-report id="west-2" registry="y" address="redis://w:1"><dubbo:parameter key="database" value="3"/></dubbo:metadata-report>`);
    await expect(resolve(files)).rejects.toThrow('give --config-id with one of east, west-2');
    expect(await resolve(files, { configId: 'west-2' })).toMatchObject({
      url: 'redis://w:1?database=3',
      registry: { endpoints: [{ host: 'y' }] },
    });
  });

  it("does not need the registry's placeholders, and points out a misspelt option", async () => {
    const center = await resolve(
      properties(`${REPORT}.address=redis://a:1`, `${REPORT}.grup=g`, 'dubbo.registry.address=${nacos}'),
    );
    expect(center.notes).toEqual([
      expect.stringContaining('did you mean "group"'),
      expect.stringContaining('needs ${nacos}'),
    ]);
  });
});

describe('a place that is given twice, or in a spelling that Dubbo passes over', () => {
  const GO = 'dubbo:\n  registries:\n    main: {protocol: nacos, address: "a:1", namespace: staging}\n';

  it.each<[string, Files, string, ...string[]]>([
    [
      "the address's group beats the option",
      properties(`${REPORT}.address=zookeeper://a:1?group=url`, `${REPORT}.group=option`),
      'zookeeper://a:1?group=url',
      `group is given twice, and Dubbo takes "url" over ${REPORT}.group`,
    ],
    [
      "the namespace in the registry's address beats the center's parameter",
      properties('dubbo.registry.address=nacos://a:1?namespace=url', `${REPORT}.parameters.namespace=option`),
      'nacos://a:1?namespace=url',
      'namespace is given twice',
    ],
    [
      'the registry with default=true is the center',
      properties(
        'dubbo.registries.a.address=nacos://a:1?namespace=one',
        'dubbo.registries.b.address=nacos://a:1?namespace=two',
        'dubbo.registries.b.default=true',
      ),
      'nacos://a:1?namespace=two',
    ],
    [
      'options with no address make one center of several registries',
      properties(
        'dubbo.registries.b.address=nacos://b:1',
        'dubbo.registries.a.address=nacos://a:1',
        `${REPORT}.group=g`,
      ),
      'nacos://a:1?group=g',
      'takes only the registry a',
    ],
    [
      'a registry with an id hides the unnamed one',
      properties('dubbo.registry.address=nacos://a:1', 'dubbo.registries.b.address=nacos://b:1'),
      'nacos://b:1',
      'is ignored, as Dubbo 3 ignores it beside dubbo.registries.b',
    ],
    ["dubbo-go's namespace", { 'dubbogo.yml': GO }, 'nacos://a:1?namespace=staging', 'is read as dubbo-go reads it'],
    [
      "dubbo-go's params, and its name for use-as-metadata-center",
      {
        'dubbogo.yml':
          'dubbo.registries: {a: {address: "nacos://a:1", use-as-meta-report: false}, b: {address: "nacos://b:1", params: {x: y}}}',
      },
      'nacos://b:1?x=y',
    ],
    [
      "dubbo-go's namespace in a Spring application",
      yaml(`spring.application.name: shop\n${GO}`),
      'nacos://a:1',
      'is ignored; for Java Dubbo 3.3, which ignores it, write dubbo.registries.main.parameters.namespace',
    ],
    [
      'brackets',
      properties('dubbo.registry.address=nacos://a:1', 'dubbo.registry.parameters[namespace]=n'),
      'nacos://a:1?namespace=n',
      'is read as Dubbo 2.7 reads it',
    ],
    [
      'an option indented with no-break spaces',
      yaml(`${REPORT}:\n  address: redis://a:1\n\u00a0\u00a0group: g`),
      'redis://a:1',
      'application.yml:3: a no-break space',
    ],
  ])('%s', async (_, files, url, ...notes) => {
    expect(await resolve(files)).toMatchObject({ url, notes: notes.map((note) => expect.stringContaining(note)) });
  });
});

describe('a placeholder', () => {
  it("is filled by dubbo-admin's property, which also stands for the one that it fills", async () => {
    const center = await resolve(
      properties(
        'admin.registry.address=zookeeper://registry:1',
        'admin.metadata-report.address=zookeeper://center:1',
        'dubbo.registry.address=${admin.registry.address}',
      ),
    );
    expect(center).toMatchObject({
      url: 'zookeeper://center:1',
      registry: { endpoints: [{ host: 'registry' }] },
      notes: [],
    });
  });

  it('that is spelt like its own property is no circle', async () => {
    const files = properties('dubbo.registry.address=${DUBBO_REGISTRY_ADDRESS:nacos://a:1}');
    expect((await resolve(files)).url).toBe('nacos://a:1');
    await expect(resolve(properties('dubbo.registry.address=${DUBBO_REGISTRY_ADDRESS}'))).rejects.toThrow(
      'nothing sets',
    );
  });
});

describe('the registries of a configuration', () => {
  it('are all listed, with what says where their instances go, or with why they are unknown', async () => {
    const { registries } = await resolve(
      properties(
        `${REPORT}.address=redis://a:1`,
        'dubbo.registries.east.address=zookeeper://e:1|zookeeper://e:2',
        'dubbo.registries.east.parameters.rootPath=/east',
        'dubbo.registries.west.address=nacos://w:1?nacos.group=shop',
        'dubbo.registries.west.group=g',
        'dubbo.registries.west.default=false',
        'dubbo.registries.off.address=N/A',
        'dubbo.registries.unset.address=${unset}',
        'dubbo.nacos-service-discovery.use-default-group=true',
      ),
    );
    expect(
      registries!.map((each) => [each.id, 'address' in each ? displayAddress(each.address) : each.unresolved]),
    ).toEqual([
      ['east', 'zookeeper://e:1?rootPath=/east'],
      ['east', 'zookeeper://e:2?rootPath=/east'],
      ['west', 'nacos://w:1?nacos.group=shop&group=g&use-default-group=true'],
      ['unset', expect.stringContaining('needs ${unset}')],
    ]);
  });
});

describe('a configuration that gives no center says why, and quotes no password', () => {
  it.each<[Files, string]>([
    [properties('a=hunter2'), 'dubbo.metadata-report.address is not set, and neither is dubbo.registry.address'],
    [properties(`${REPORT}.adress=redis://:hunter2@a:1`), 'did you mean "address"'],
    [
      yaml(`${REPORT}: {address: "redis://\${host}:\${port}", password: "\${secret}"}`),
      'needs ${host}, ${port}, ${secret}, which nothing sets',
    ],
    [yaml(`${REPORT}.address: @nacos.server@`), 'needs ${nacos.server}'],
    [properties(`${REPORT}.address=a:1`), `set ${REPORT}.protocol`],
    [properties(`${REPORT}.address=redis:cache.example:6379`), 'write redis:// before the host'],
    [properties(`${REPORT}.address="redis://:hunter2@a:1"`), 'is in quotes'],
    [
      yaml('dubbo.registries: {a: {address: "a:1", protocol: Nacos}, b: {address: "nacos://b:1", default: false}}'),
      'dubbo.registries.a is "Nacos", not one of zookeeper, nacos, redis; dubbo.registries.b is not a default registry',
    ],
    [properties(`${REPORT}.address=redis://:hunter2?@a:1`), 'cannot hold "?"'],
    [properties(...Array.from({ length: 101 }, (_, id) => `dubbo.registries.${id}.group=g`)), 'limit of 100 ids'],
    [yaml('```yaml\npassword: hunter2\n```'), 'application.yml:1: a Markdown fence'],
    [yaml(`${REPORT}:\n  address:\u00a0redis://:hunter2@a:1`), 'application.yml:2: a no-break space'],
    [yaml(`${REPORT}:\n  password:\u00a0hunter2\n  address: redis://a:1`), 'application.yml:2: a no-break space'],
    [properties(`${REPORT}.address=redis://:hunter2@a:99999`), 'port from 1 to 65535'],
    [properties(`${REPORT}.address=redis://a:1`, `${REPORT}.retry-times=hunter2`), 'must be a whole number'],
    [properties(`${REPORT}.address=\${a}`, 'a=${b}${b}', 'b=${a}'), 'placeholders refer to each other'],
    [{ 'a.properties': Buffer.from(`${REPORT}.address=redis://a:1?group=é`, 'latin1') }, 'is not UTF-8'],
    [yaml('a: b\npassword: "hunter2'), 'line 2 is not valid YAML'],
    [yaml('password: *hunter2'), 'quote a value that starts with *'],
    [yaml('a: &a {b: *a}'), 'nests or expands too far'],
    [xml('<dubbo:registry address="redis://:hunter2@a?b&c=d"/>'), 'line 2 is not well-formed XML'],
    [{ 'a.xml': '<!DOCTYPE a [<!ENTITY e "hunter2">]><a b="&e;"/>' }, 'not well-formed XML'],
    [{ 'a.xml': '<a>'.repeat(100_000) }, 'nest too deeply'],
    [properties('#'.repeat(2 ** 21)), 'over the limit of 1 MiB'],
  ])('case %#', async (files, message) => {
    const error = await resolve(files).catch((thrown) => thrown);
    expect(error).toMatchObject({ name: 'InputError', message: expect.stringContaining(message) });
    expect(error.message).not.toContain('hunter2');
  });
});

describe('the config center', () => {
  const locate = (given: Record<string, string>) =>
    configCenters(new Settings([{ origin: 'test', properties: new Map(Object.entries(given)) }]))[0].locate();

  it("takes Dubbo's default namespace for the public one of Nacos", () => {
    expect(locate({ 'dubbo.config-center.address': 'nacos://a:1?namespace=dubbo' }).address.parameters).toEqual({});
    const own = locate({ 'dubbo.config-center.address': 'nacos://a:1', 'dubbo.config-center.namespace': 'n' });
    expect(own.address.parameters).toEqual({ namespace: 'n' });
  });

  it("has the registry's group as its namespace and its group, where the registry stands in", () => {
    const center = locate({
      'dubbo.registry.address': 'zookeeper://a:1',
      'dubbo.registry.group': 'g',
      'spring.application.name': 'shop',
    });
    expect(center).toMatchObject({
      namespace: 'g',
      files: [{ group: 'shop' }, { group: 'g', name: 'dubbo.properties' }],
    });
  });
});
