import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import type { DefinitionId, RecordId } from '../../../src/dubbo/identity.js';
import { pathOf, readPath, rootPath } from '../../../src/stores/zookeeper/layout.js';
import { awkwardIdentities, keyUnlessInvalid, ordinaryIdentities, SEEDED, sampleIdentities } from './identities.js';

const definition = (interfaceName: string, version?: string, group?: string): DefinitionId => ({
  kind: 'definition',
  interfaceName,
  version,
  group,
  side: 'provider',
  application: 'app',
});
const app = (application: string, revision: string): RecordId => ({ kind: 'app', application, revision });

describe('ZooKeeper paths', () => {
  it.each(sampleIdentities)('puts $file where Dubbo did', ({ id, keys }) => {
    expect(pathOf('/dubbo', id)).toBe(keys.zookeeper);
    expect(pathOf('/dubbo', readPath('/dubbo', keys.zookeeper)!.record)).toBe(keys.zookeeper);
  });

  it.each([
    ['a.B/provider/app', definition('a.B')],
    ['a.B%24C/1.0/g/provider/app', definition('a.B$C', '1.0', 'g')],
    ['a.B/1.0/provider/app', definition('a.B', '1.0', '1.0')],
    ['a.B/1.0/provider/app', definition('a.B', '1.0', 'provider')],
    ['a.B/x/y/provider/app', definition('a.B', undefined, 'x/y')],
    ['provider/app', definition('*')],
    ['a+b*%C3%A9%7E/1 0/组/provider/app', definition('a b*é~', '1 0', '组')],
    ['a%21%27%28%29/provider/app', definition("a!'()")],
    ['a.B/1/app', definition('a.B', '1?x', 'g')],
    ['a.B/app/provider/app', definition('a.B', 'app')],
    ['r1', app('metadata', 'r1')],
  ])("follows Dubbo's oddities to metadata/%s", (path, id) => {
    expect(pathOf('/dubbo', id)).toBe(`/dubbo/metadata/${path}`);
  });

  it.each([
    definition('..'),
    definition('a.B', '../..'),
    definition('a.B', 'x//y'),
    definition('a.B', '1.0', 'x/'),
    definition('a.B', 'provider/other'),
    definition('a.B', '1.0', 'x/consumer'),
    definition('a.B', 'provider', 'other'),
    definition('a.B', '😀'),
    definition('a.B', 'v'.repeat(5000)),
    { ...definition('a.B'), application: 'x/y' },
    app('metadata', 'metadata'),
    app('shop', ''),
    { kind: 'mapping', interfaceName: 'a.B/old-app' },
  ] satisfies RecordId[])('refuses awkward identity %#', (id) => {
    expect(keyUnlessInvalid(() => pathOf('/dubbo', id))).toBeUndefined();
  });

  it("keeps any text inside its own folder and away from other records' children, or refuses it", () => {
    const staysInside = fc.property(awkwardIdentities, (id) => {
      const path = keyUnlessInvalid(() => pathOf('/dubbo', id));
      fc.pre(path !== undefined);
      const [, root, folder, ...rest] = path.split('/');
      expect([root, folder]).toEqual(['dubbo', id.kind === 'mapping' ? 'mapping' : 'metadata']);
      expect(rest).not.toEqual([]);
      for (const segment of rest) expect(segment).not.toMatch(/^\.{0,2}$|[\0\n\uD800-\uDFFF]/);
      if (id.kind !== 'definition') expect(rest.length).toBeLessThanOrEqual(id.kind === 'app' ? 2 : 1);
      else expect(rest.at(-1)).toBe(id.application);
      expect(rest.slice(1, -3).join('/')).not.toMatch(/(^|\/)(provider|consumer)($|\/)/);
    });
    fc.assert(staysInside, SEEDED);
  });

  it('reads an ordinary path back as a record that has that path', () => {
    const roundTrip = fc.property(ordinaryIdentities, (id) => {
      fc.pre(id.kind !== 'app' || id.application !== id.revision);
      const path = pathOf('/a/b', id);
      const reading = readPath('/a/b', path)!;
      expect([reading.record.kind, pathOf('/a/b', reading.record), reading.olderLayout]).toEqual([
        id.kind,
        path,
        undefined,
      ]);
    });
    fc.assert(roundTrip, SEEDED);
  });

  it.each([
    ['/metadata/provider/app', { record: definition('*') }],
    ['/metadata/provider/0123456789abcdef', { record: app('provider', '0123456789abcdef') }],
    ['/metadata/a.B%24C/1/x/y/provider/app', { record: definition('a.B$C', '1', 'x/y') }],
    ['/metadata/a.B/provider/app/service.data', { record: definition('a.B'), olderLayout: 'Dubbo 2.7.0' }],
    ['/shop/1234567890', { record: app('shop', '1234567890'), olderLayout: 'dubbo-go 3.3' }],
    [
      '/config/mapping/a.B/shop',
      { record: { kind: 'mapping', interfaceName: 'a.B' }, olderLayout: 'Dubbo 2.7.5', mappedApplication: 'shop' },
    ],
    ['/metadata/a.B/1.0/provider', undefined],
    ['/config/dubbo/dubbo.properties', undefined],
    ['/a.B/providers', undefined],
    ['2/mapping/a.B', undefined],
  ])('reads /dubbo%s', (path, reading) => {
    expect(readPath('/dubbo', `/dubbo${path}`)).toEqual(reading);
  });

  it('makes a root of any group that is a path', () => {
    expect(['dubbo', '/dubbo', 'a/b/', '/'].map(rootPath)).toEqual(['/dubbo', '/dubbo', '/a/b', '']);
    expect(() => rootPath('../x')).toThrow('group must be');
  });
});
