import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parseColonKey, type RecordId } from '../../src/dubbo/identity.js';
import { keyOf, parseKey, readConfig } from '../../src/stores/nacos/layout.js';
import { sampleRecords } from '../support/fixtures.js';

const REVISION = 'b352128f615ae32bb83d5da2fe4e324f';
const APP = JSON.stringify({ app: 'shop', revision: 'r1', services: {} });
const seeded = { seed: 8848, numRuns: 1000 };
const read = (key: string, content: string, root = 'dubbo') => readConfig(parseKey(key), content, root);

function records(name: fc.Arbitrary<string>): fc.Arbitrary<RecordId> {
  const optional = fc.option(name, { nil: undefined });
  return fc.oneof(
    fc.record({
      kind: fc.constant('definition'),
      interfaceName: name,
      version: optional,
      group: optional,
      side: fc.constantFrom('provider', 'consumer'),
      application: name,
    }),
    fc.record({ kind: fc.constant('app'), application: name, revision: name }),
    fc.record({ kind: fc.constant('mapping'), interfaceName: name }),
  );
}

describe('the key of a record', () => {
  it.each(sampleRecords)('is where Dubbo put $file, and reads back as that record', ({ keys, value, kind, spec }) => {
    const record = {
      ServiceDefinition: () => parseColonKey(keys.redis)!,
      AppMetadata: () => ({ kind: 'app', application: spec.application, revision: JSON.parse(value).revision }),
      ServiceNameMapping: () => ({ kind: 'mapping', interfaceName: spec.interfaceName }),
    }[kind]() as RecordId;
    expect(keyOf(record, 'dubbo')).toBe(keys.nacos);
    expect(read(keys.nacos, value)).toEqual({ record });
  });

  it("is escaped as Dubbo escapes it, and only a definition's is under the center's group", () => {
    const definition = parseColonKey('a.B$C:1:x/y:provider:shop')!;
    expect(keyOf(definition, 'east/prod')).toBe('east-prod/a.B___C:1:x-y:provider:shop');
    expect(keyOf({ kind: 'mapping', interfaceName: 'a.B$C' }, 'east')).toBe('mapping/a.B___C');
    expect(keyOf({ kind: 'app', application: 'shop', revision: 'v/1' }, 'east')).toBe('v-1/shop');
  });

  it.each([
    { application: 'a'.repeat(256), revision: 'r', says: '256 characters' },
    { application: 'shop', revision: 'r'.repeat(129), says: '129 characters' },
    { application: '$'.repeat(86), revision: 'r', says: '258 characters' },
    { application: '商店', revision: 'r', says: 'ASCII' },
    { application: 'a,b', revision: 'r', says: 'ASCII' },
    { application: 'shop\n', revision: 'r', says: 'ASCII' },
    { application: 'shop', revision: '*', says: 'ASCII' },
    { application: 'shop', revision: '', says: 'ASCII' },
    { application: '..', revision: 'r', says: 'cannot be' },
    { application: 'cipher-shop', revision: 'r', says: 'encrypts' },
    { application: 'a.Greeter', revision: 'mapping', says: 'another revision' },
  ])('is refused with "$says" for a name that Nacos cannot hold', ({ says, ...id }) => {
    const refusal = expect.objectContaining({ reason: 'InvalidKey', message: expect.stringContaining(says) });
    expect(() => keyOf({ kind: 'app', ...id }, 'dubbo')).toThrow(refusal);
  });

  it('may be as long as Nacos stores', () => {
    expect(keyOf({ kind: 'app', application: 'a'.repeat(255), revision: 'r'.repeat(128) }, 'dubbo')).toHaveLength(384);
  });

  it('is two legal names, in the mapping group only for a mapping, or is refused, whatever the text', () => {
    const piece = fc.constantFrom('a', 'B1', '.', '$', '/', ':', '-', '_', '*', ' ', '\x01', '%', 'é', 'mapping');
    const property = fc.property(records(fc.string({ unit: piece, maxLength: 2 })), (record) => {
      let key: string;
      try {
        key = keyOf(record, 'dubbo');
      } catch (error) {
        return void expect(error).toMatchObject({ reason: 'InvalidKey' });
      }
      expect(key).toMatch(/^[\w.:-]+\/[\w.:-]+$/);
      expect(key.startsWith('mapping/')).toBe(record.kind === 'mapping');
    });
    fc.assert(property, seeded);
  });

  it('reads back as a record of the same kind and key', () => {
    const property = fc.property(records(fc.stringMatching(/^[a-z][a-z0-9$/_.-]{0,4}$/)), (record) => {
      const key = keyOf(record, 'dubbo');
      const reading = read(key, APP)!;
      expect([reading.record.kind, keyOf(reading.record, 'dubbo')]).toEqual([record.kind, key]);
    });
    fc.assert(property, seeded);
  });
});

describe('a config', () => {
  const shop = (revision: string) => ({ kind: 'app', application: 'shop', revision });

  it.each([
    [`${REVISION}/shop`, 'damaged', { record: shop(REVISION) }],
    ['r1/shop', APP, { record: shop('r1') }],
    [`dubbo/shop:${REVISION}`, 'damaged', { record: shop(REVISION), olderLayout: 'dubbo-go' }],
    ['other/shop:31337', APP, { record: shop('31337'), olderLayout: 'dubbo-go' }],
    ['dubbo/a.B:provider:shop', '{}', { record: parseColonKey('a.B:::provider:shop'), olderLayout: 'Dubbo 2.7.2' }],
    [
      'mapping-a.B___C/shop',
      '1700000000000',
      { record: { kind: 'mapping', interfaceName: 'a.B$C' }, olderLayout: 'Dubbo 2.7.5', mappedApplication: 'shop' },
    ],
  ])('at %s is read as a record', (key, content, reading) => {
    expect(read(key, content)).toEqual(reading);
  });

  it.each([
    ['dubbo/dubbo.properties', 'dubbo.registry.address=N/A'],
    ['DEFAULT_GROUP/shop.json', '{"app":"shop","port":80}'],
    ['DEFAULT_GROUP/compose.json', '{"services":{}}'],
    ['dubbo/a.B::.configurators', 'enabled: true'],
    ['mapping-rules/shop', 'a: b'],
    ['other/a.B:::provider:shop', '{}'],
  ])('at %s is not', (key, content) => {
    expect(read(key, content)).toBeUndefined();
  });
});
