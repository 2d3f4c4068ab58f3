import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parseAddress } from '../../src/dubbo/address.js';
import { sameRecord } from '../../src/dubbo/equality.js';
import { declare } from '../../src/manifests/declaration.js';
import { convertRecord, manifestOf, nameOf } from '../../src/manifests/from-record.js';
import { readManifests } from '../../src/manifests/load.js';
import { objectMeta } from '../../src/manifests/object-meta.js';
import { createStore } from '../../src/stores/schemes.js';
import { readPath } from '../../src/stores/zookeeper/layout.js';
import { InputError } from '../../src/support/errors.js';
import { classify, distinctRecords } from '../../src/sync/inventory.js';
import { appRecord } from '../../src/sync/record.js';
import { apiOfDefinition } from '../../src/tasks/breaking/from-definition.js';
import { holds } from '../support/properties.js';

const store = createStore(parseAddress('zookeeper://localhost'));
const found = (path: string, value: string) =>
  classify(store, { key: `/dubbo/${path}`, value, ticket: '', ...readPath('/dubbo', `/dubbo/${path}`)! });
const provider = (parameters: object, members = {}) =>
  JSON.stringify({ parameters: { interface: 'a.B', application: 'shop', ...parameters }, ...members });

describe('an entry of a center', () => {
  it.each([
    ['metadata/a.B/x/provider/shop', provider({ group: 'x' }), { state: 'record', id: { group: 'x' } }],
    ['metadata/a.B/x/provider/shop', provider({ 'default.group': 'x' }), { state: 'record', id: { group: 'x' } }],
    ['metadata/a.B/x/provider/shop', provider({ version: 'x', group: 'x' }), { id: { version: 'x', group: 'x' } }],
    [
      'metadata/a.B/provider/shop',
      provider({ application: 'other' }),
      { state: 'record', id: { application: 'shop' } },
    ],
    ['metadata/a.B/provider/shop', '[]', { state: 'damaged', problem: 'the value is JSON of another shape' }],
    [`metadata/shop/${'a'.repeat(32)}`, 'garbage', { state: 'damaged' }],
    ['metadata/shop/v1', '{"app":"shop","revision":"v1","serv', { state: 'damaged' }],
    ['metadata/shop/settings', '{"app":"billing","revision":"3"}', { state: 'foreign' }],
    ['metadata/a.B/provider', '192.0.2.1', { state: 'empty' }],
    ['mapping/a.B', ',', { state: 'empty' }],
    ['mapping/a.B', '{"a":1}', { state: 'damaged' }],
    ['mapping/routes.yaml', 'a: b', { state: 'foreign' }],
  ])('at %s holding %s is %j', (path, value, expected) => {
    expect(found(path, value)).toMatchObject(expected);
  });

  it('in the current layout wins over an older one, and a mapping has the names of both', () => {
    const [older, current] = [provider({ timeout: '1' }), provider({ timeout: '2' })];
    const items = [
      found('config/mapping/a.B/old', '1'),
      found('metadata/a.B/provider/shop/service.data', older),
      found('metadata/a.B/provider/shop', current),
      found('mapping/a.B', 'new'),
    ];
    expect(distinctRecords(items)).toMatchObject([{ value: current }, { names: ['new', 'old'] }]);
  });
});

describe('an imported manifest', () => {
  it('is the same after its provider restarts', () => {
    const id = { kind: 'definition', interfaceName: 'a.B', side: 'provider', application: 'shop' } as const;
    const [a, b] = [{ name: 'a' }, { name: 'b' }];
    const before = provider({ pid: '1', methods: 'a,b,c', x: '1', y: '2' }, { methods: [a, b] });
    const after = provider({ y: '2', x: '1', methods: 'c,b,a', pid: '2' }, { methods: [b, a] });
    expect(JSON.stringify(manifestOf({ id, value: before }))).toBe(JSON.stringify(manifestOf({ id, value: after })));
  });

  it('states its revision only if that does not follow from what is left', () => {
    const app = (params) => appRecord({ application: 'shop', services: [{ name: 'a.B', protocol: 'tri', params }] });
    expect(manifestOf(app({ methods: 'b,a' })).spec).not.toHaveProperty('revision');
    const withPid = app({ pid: '7' });
    expect(manifestOf(withPid).spec.revision).toBe(JSON.parse(withPid.value!).revision);
  });

  it("keeps dubbo-go's tag, which changes no revision", () => {
    const app = { application: 'shop', services: [{ name: 'a.B', protocol: 'tri' }] };
    const tagged = appRecord({ ...app, tag: 'gray' });
    expect(tagged.id).toEqual(appRecord(app).id);
    expect(manifestOf(tagged).spec).toEqual({ ...app, tag: 'gray', deletionPolicy: 'Retain' });
  });

  it('is called faithful exactly when a full comparison finds it so', () => {
    const id = { kind: 'definition', interfaceName: 'a.B', side: 'provider', application: 'shop' } as const;
    const some = (members) => fc.record(members, { requiredKeys: [] });
    const few = (item) => fc.array(item, { maxLength: 3 });
    const name = fc.constantFrom('a', 'b', 'long');
    const empty = fc.constantFrom('', null, [], {});
    const orEmpty = (usual) => fc.oneof({ arbitrary: usual, weight: 4 }, { arbitrary: empty, weight: 1 });
    const typeOf = (inner) =>
      fc.record(
        {
          type: name,
          properties: orEmpty(fc.dictionary(fc.constantFrom('x', 'y', '__proto__'), orEmpty(inner), { maxKeys: 3 })),
          items: orEmpty(few(orEmpty(inner))),
          enum: orEmpty(few(name)),
          enums: few(name),
          typeBuilderName: name,
          other: orEmpty(name),
        },
        { requiredKeys: ['type'] },
      );
    const type = fc.oneof(
      typeOf(name),
      typeOf(name).map((plain) => ({ ...plain, ['__proto__']: 'x' })),
      typeOf(typeOf(name)),
    );
    const method = fc.record(
      { name, parameterTypes: orEmpty(few(name)), returnType: orEmpty(name), annotations: orEmpty(few(name)) },
      { requiredKeys: ['name'] },
    );
    const parameters = some({
      timeout: fc.constantFrom('1', 1, '', null),
      pid: name,
      methods: fc.constant('long,b,a'),
    });
    const members = some({ codeSource: orEmpty(name), annotations: few(name), methods: few(method), types: few(type) });
    const side = fc.constantFrom('provider', 'provider', 'provider', undefined);

    const seen = { true: 0, false: 0 };
    holds(
      fc.property(parameters, side, members, (given, stated, rest) => {
        const value = provider({ ...given, side: stated }, { canonicalName: 'a.B', ...rest });
        try {
          const { manifest, isFaithful } = convertRecord({ id, value });
          expect(isFaithful()).toBe(sameRecord(id, value, declare(manifest.kind, manifest.spec).record.value!));
          seen[isFaithful()]++;
        } catch (error) {
          if (!(error instanceof InputError)) throw error;
        }
      }),
      3000,
    );
    expect(Math.min(seen.true, seen.false)).toBeGreaterThan(500);
  });

  it('has a valid name that no other record has', () => {
    const names = fc.uniqueArray(
      fc.string({ unit: fc.constantFrom(...'aA._-$组'), minLength: 1, maxLength: 150, size: 'max' }),
    );
    const property = fc.property(names, (applications) => {
      const given = applications.map((application) => nameOf({ kind: 'app', application, revision: '1' }));
      expect(new Set(given).size).toBe(given.length);
      for (const name of given) expect(objectMeta.safeParse({ name, labels: { name } }).error).toBeUndefined();
    });
    fc.assert(property, { seed: 1 });
  });
});

describe('a definition whose types refer to each other', () => {
  const id = {
    kind: 'definition',
    interfaceName: 'org.example.Users',
    side: 'provider',
    application: 'people',
  } as const;
  const value = readFileSync(new URL('../fixtures/unusual/ref-2.7.18.json', import.meta.url), 'utf8');
  const [long, user, reference] = JSON.parse(value).types;
  const withTypes = (...types: object[]) => JSON.stringify({ ...JSON.parse(value), types });
  const declared = (...types: object[]) =>
    declare('ServiceDefinition', { ...manifestOf({ id, value }).spec, types }).record.value!;

  it('is imported and declared unchanged, in its order', () => {
    const { spec } = manifestOf({ id, value });
    expect(spec.types).toEqual([long, user, reference]);
    expect(sameRecord(id, value, declare('ServiceDefinition', spec).record.value!)).toBe(true);
  });

  it('equals one that spells everything out, and differs from one whose references lead elsewhere', () => {
    const string = { type: 'java.lang.String' };
    const spelt = { type: user.type, properties: { name: string, id: long } };
    expect(sameRecord(id, value, withTypes(spelt, string, long))).toBe(true);
    expect(sameRecord(id, value, withTypes(reference, user, long))).toBe(false);
    const otherName = { ...spelt, properties: { ...spelt.properties, name: { ...string, enums: ['A'] } } };
    expect(sameRecord(id, value, withTypes(otherName, string, long))).toBe(false);
  });

  it('is refused when an entry leads nowhere, or is neither a type nor a reference', () => {
    expect(() => declared(user, long, reference)).toThrow('types[2] refers to a place that holds no type');
    expect(() => declared(long, { items: [] })).toThrow('spec.types[1].type: is required');
  });

  it('shows the type behind a reference to a comparison of APIs', () => {
    const { fields } = apiOfDefinition(JSON.parse(value))!.structureOf({
      kind: 'bean',
      name: user.type,
      arguments: [],
    });
    expect(fields.get('id')!.name).toBe('java.lang.Long');
  });
});

it('takes what Dubbo writes for static methods, no methods, and a class with no interface', async () => {
  const { resources, problems } = await readManifests([
    fileURLToPath(new URL('../fixtures/unusual/class-as-service.yaml', import.meta.url)),
  ]);
  expect(problems).toEqual([]);
  const methods = resources.map(({ declaration }) => JSON.parse(declaration.record.value!).parameters.methods);
  expect(methods).toEqual(['cancel,dflt,get,inherited,util', '*', 'ping']);
});
