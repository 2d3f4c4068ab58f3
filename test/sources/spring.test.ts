import { delimiter, join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { colonKey } from '../../src/dubbo/identity.js';
import { readSources, type SourceOptions } from '../../src/sources/read-sources.js';
import { springScalar } from '../../src/sources/spring/yaml-scalar.js';
import { folderWith } from '../support/command.js';
import { lacks } from '../testbed/part.js';
import { DEPLOYMENT } from './boot.js';
import { bootFiles, type Files, filesOf, saved } from './jars.js';
import { bootApplication, libraryOf } from './parts.js';

// test/dubbo/generated.test.ts runs this application. Here its configuration is varied.
describe.skipIf(lacks(bootApplication))('a Spring Boot application', () => {
  let files: Files;
  beforeAll(
    async () => void (files = await bootFiles((library) => /^(spring-boot-autoconfigure|dubbo-3)/.test(library))),
  );

  /** Unpacked, with files of its own replaced. */
  function unpacked(changes: Partial<Files> = {}) {
    const own = Object.fromEntries(Object.entries(changes).map(([name, text]) => [`BOOT-INF/classes/${name}`, text]));
    const all = Object.entries({ ...files, ...own }).filter(
      ([name, content]) => content !== undefined && !name.startsWith('org/'),
    );
    return folderWith(Object.fromEntries(all.map(([name, content]) => [name, Buffer.from(content!)])));
  }

  function read(source: string, properties: Record<string, string> = DEPLOYMENT, options: SourceOptions = {}) {
    const warnings: string[] = [];
    const services = readSources([source], { properties, ...options }, (warning) => warnings.push(warning));
    const keys = services.map(({ application = '', ...service }) =>
      colonKey({ kind: 'definition', ...service, application }),
    );
    return { keys: keys.map((key) => key.replace('com.acme.api.Shop$', '')), warnings };
  }

  it('follows its own profile unless another is given', () => {
    const { keys } = read(unpacked(), { 'orders.version': '1' }, { interfaces: ['*Shipping', '*Search', '*Payments'] });
    expect(keys.sort()).toEqual([
      'Payments:overridden:callers:consumer:shop',
      'Search:1.0:unused:provider:shop',
      'Search:dev:unused:provider:shop',
      'Shipping:dev:unused:provider:shop',
    ]);
  });

  it('gives the same services as a folder of classes with a class path', () => {
    const root = join(unpacked(), 'BOOT-INF');
    const { keys } = read(join(root, 'classes'), DEPLOYMENT, { classpath: [join(root, 'lib', '*')] });
    expect(keys).toHaveLength(22);
    expect(keys).toEqual(read(join(root, '..')).keys);
  });

  it('warns of all that it leaves out or cannot decide, and shows no address', () => {
    const features = 'spring.config.import: "optional:nacos:user:secret@${NACOS}/shop"\nshop.gifts: ${GIFTS}';
    expect(read(unpacked({ 'features.yml': features })).warnings).toEqual([
      expect.stringMatching(/features.yml loads a nacos: location, which is outside the jar and was not read$/),
      expect.stringContaining('the references in com.acme.shop.Callers$NoBean are left out'),
      expect.stringContaining('com.acme.unscanned.Forgotten is left out, since no package that Dubbo scans holds it'),
      expect.stringContaining('spring/unused.xml is left out'),
      expect.stringMatching(/Services\$Gifts is included, but .*ConditionalOnProperty/),
      expect.stringMatching(
        /AuditConfiguration.ledger is included, but only the running application can decide @.*ConditionalOnClass/,
      ),
    ]);
  });

  it('names a placeholder that nothing sets, and what led to it', () => {
    const source = unpacked();
    expect(() => read(source, {})).toThrow(
      'nothing sets ${orders.version} (reached by version in com.acme.shop.Services$Orders)',
    );
    expect(() => read(source, { 'spring.profiles.active': '${STAGE}' })).toThrow('nothing sets ${STAGE}');
    expect(() => read(source, { ...DEPLOYMENT, 'spring.application.name': '@project.name@' })).toThrow(
      'nothing sets ${project.name}',
    );
    // Only what is asked for has to be known.
    expect(read(source, {}, { interfaces: ['*Mail'] }).keys).toEqual(['Mail::smtp:consumer:shop']);
  });

  it('ranks dubbo.properties below annotations, and takes its name from XML last', () => {
    const xml =
      '<beans xmlns:d="http://dubbo.apache.org/schema/dubbo"><d:application name="from-xml"/><service interface="not.Dubbos"/></beans>';
    const source = unpacked({
      'application.yml': undefined,
      'spring/shop-services.xml': xml,
      'dubbo.properties':
        'dubbo.application.name=last\ndubbo.provider.group=g\ndubbo.service.com.acme.api.Shop$Coupons.version=0',
    });
    const interfaces = ['*Coupons', 'not.*'];
    expect(read(source, {}, { interfaces }).keys).toEqual([
      'Coupons:2.7:g:provider:from-xml',
      'Coupons:2.6:g:provider:from-xml',
    ]);
    expect(read(source, {}, { interfaces, application: 'given' }).keys[0]).toBe('Coupons:2.7:g:provider:given');
  });

  it('does not guess which of two providers Dubbo takes as the default', () => {
    const twoDefaults = { ...DEPLOYMENT, 'dubbo.providers.second.group': 'other' };
    expect(() => read(unpacked(), twoDefaults)).toThrow('depends on which of several provider configurations');
  });

  it.each([
    [
      { 'spring/references.xml': undefined },
      /the file references.xml is missing \(reached by <import> in .*shop-services.xml\)/,
    ],
    [{ 'spring/references.xml': '<beans>\n<a></beans>' }, /cannot use .*references.xml: line 2 is not well-formed XML/],
    [{ 'features.yml': 'spring.config.import: classpath:${ZONE}.yml' }, /nothing sets \$\{ZONE}/],
    [{ 'features.yml': 'a: [' }, /cannot use .*features.yml: line 1 is not valid YAML/],
  ])('names a file that it cannot use: %o', (changes, message) => {
    expect(() => read(unpacked(changes))).toThrow(message);
  });

  it("is found in Dubbo's own package, where its samples are", () => {
    // A name of the same length, so that the class file stays whole.
    const [from, to] = ['com/acme/unscanned/Forgotten', 'org/apache/dubbo/demo/Sample'];
    const bytes = Buffer.from(files[`BOOT-INF/classes/${from}.class`]).toString('latin1').replaceAll(from, to);
    const source = unpacked({ [`${to}.class`]: Buffer.from(bytes, 'latin1') });
    const scanned = { ...DEPLOYMENT, 'dubbo.scan.base-packages': 'org.apache.dubbo.demo' };
    expect(read(source, scanned, { interfaces: ['*Audit'] }).keys).toEqual(['Audit:forgotten:eu:provider:shop']);
  });

  it('reads files that import each other once', () => {
    const source = unpacked({
      'features.yml': 'spring.config.import: classpath:features.yml',
      'spring/references.xml': '<beans><import resource="classpath:**/shop-*.xml"/></beans>',
    });
    expect(read(source, DEPLOYMENT, { interfaces: ['*Reviews'] }).keys).toEqual(['Reviews:6:eu:provider:shop']);
  });

  it.each([
    ['a main class', /^com.acme.shop.Main/],
    ['a service, and @EnableDubbo itself', /Forgotten|annotation.EnableDubbo.class/],
  ])('is not seen in an API jar that only has %s', async (_, strays) => {
    const classPath = await bootApplication.install();
    const [compiled] = classPath.split(delimiter);
    const extra = { ...filesOf(compiled, strays), ...filesOf(libraryOf(classPath, 'dubbo-3.3.7'), strays) };
    const api = saved('api.jar', { ...filesOf(compiled, /^com.acme.api/), ...extra });
    expect(read(api, {}, { interfaces: ['*Mail'], application: 'a' }).keys).toEqual(['Mail:::provider:a']);
  });

  it('refuses a version that is meant for an API jar', () => {
    expect(() => read(unpacked(), DEPLOYMENT, { serviceVersion: '3' })).toThrow(
      'set a property such as dubbo.provider.version',
    );
  });
});

it.each([
  ['1.10', '1.1'],
  ['1.0', '1.0'],
  ['1.', '1.0'],
  ['1e3', '1000.0'],
  ['20240101.5', '2.02401015E7'],
  ['010', '8'],
  ['-1_000', '-1000'],
  ['0x1F', '31'],
  ['off', 'false'],
  ...['1.0.0', '09', '1.0-SNAPSHOT', 'y', '2024-01-01', '.'].map((text) => [text, text]),
])('reads %s in YAML as Spring does', (written, read) => {
  expect(springScalar(written)).toBe(read);
});
