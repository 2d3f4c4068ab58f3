import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parseAddress } from '../../src/dubbo/address.js';
import { manifestOf, nameOf } from '../../src/manifests/from-record.js';
import { objectMeta } from '../../src/manifests/object-meta.js';
import { createStore } from '../../src/stores/schemes.js';
import { readPath } from '../../src/stores/zookeeper/layout.js';
import { classify, distinctRecords } from '../../src/sync/inventory.js';
import { appRecord } from '../../src/sync/record.js';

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
