import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import type { RecordId } from '../../../src/dubbo/identity.js';
import { RedisLayout } from '../../../src/stores/redis/layout.js';
import { awkwardIdentities, keyUnlessInvalid, ordinaryIdentities, SEEDED, sampleIdentities } from './identities.js';

const standalone = new RedisLayout('dubbo', false);
const clustered = new RedisLayout('dubbo', true);

function recordAt(layout: RedisLayout, key: string) {
  const field = layout.fieldOf(key);
  return field === undefined ? layout.readStringKey(key) : layout.readField(field);
}

describe('Redis keys', () => {
  it.each(sampleIdentities)('puts $file where Dubbo does', ({ id, keys }) => {
    expect(standalone.keyOf(id)).toBe(keys.redis);
    expect(clustered.keyOf(id)).toBe(id.kind === 'mapping' ? keys.redis : `${keys.redis}.metaData`);
  });

  it.each([
    { kind: 'app', application: 'dubbo', revision: 'mapping' },
    { kind: 'app', application: 'another-group', revision: 'mapping' },
    { kind: 'app', application: 'dubbo', revision: 'mapping#a.B' },
    { kind: 'app', application: 'a.B:::provider', revision: 'shop' },
    { kind: 'definition', interfaceName: 'a.B', version: '1:2', side: 'provider', application: 'shop' },
    { kind: 'mapping', interfaceName: '' },
    { kind: 'mapping', interfaceName: 'x'.repeat(5000) },
  ] satisfies RecordId[])('refuses awkward identity %#', (id) => {
    expect(keyUnlessInvalid(() => standalone.keyOf(id))).toBeUndefined();
  });

  it('gives any text a key that reads back as the same record, or refuses it', () => {
    const layouts = fc.constantFrom(standalone, clustered);
    const roundTrip = fc.property(layouts, awkwardIdentities, (layout, id) => {
      const key = keyUnlessInvalid(() => layout.keyOf(id));
      fc.pre(key !== undefined);
      const record = Object.fromEntries(Object.entries(id).filter(([, text]) => text));
      expect(recordAt(layout, key)).toEqual({ record });
    });
    fc.assert(roundTrip, SEEDED);
  });

  it('refuses no ordinary name', () => {
    const accepted = fc.property(ordinaryIdentities, (id) => recordAt(standalone, standalone.keyOf(id)) !== undefined);
    fc.assert(accepted, SEEDED);
  });

  it.each([
    ['a.B:provider:shop', standalone, 'Dubbo 2.7.2'],
    ['a.B:1.0:provider:shop.metaData', standalone, 'Dubbo 2.7.0'],
    ['a.B:provider:shop.metaData', clustered, 'Dubbo 2.7.2'],
    ['a.B:::provider:shop', clustered, 'standalone Redis'],
  ])('knows %s as an older layout', (key, layout, olderLayout) => {
    expect(layout.readStringKey(key)).toMatchObject({
      record: { interfaceName: 'a.B', application: 'shop' },
      olderLayout,
    });
  });

  it.each(['plain', 'a:b:c', 'dubbo:mapping', 'dubbo:mapping#a.B', ':r1'])('sees no record in the string %s', (key) => {
    expect(standalone.readStringKey(key)).toBeUndefined();
  });
});
