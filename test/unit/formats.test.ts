import { describe, expect, it } from 'vitest';
import { computeRevision } from '../../src/dubbo/app-metadata.js';
import { isRecord, sameRecord } from '../../src/dubbo/equality.js';
import { isMapping, parseMapping } from '../../src/dubbo/mapping.js';
import { declare } from '../../src/manifests/declaration.js';
import { valueOf } from '../../src/sync/record.js';
import { contentOf, sampleRecords } from '../support/fixtures.js';

const definition = (spec: object) =>
  declare('ServiceDefinition', { interfaceName: 'a.B$C', application: 'shop', ...spec }).record;
const app = (spec: object) => declare('AppMetadata', { application: 'shop', services: [], ...spec }).record;
const json = (record) => JSON.parse(record.value);

describe('a declared record', () => {
  it.each(sampleRecords)('equals $file', ({ kind, spec, value }) => {
    const { record } = declare(kind, spec);
    expect(contentOf(valueOf(record))).toEqual(contentOf(value));
    expect(sameRecord(record.id, valueOf(record), value)).toBe(true);
  });

  it('gets the parameters that follow from its spec, all as strings', () => {
    const spec = {
      version: '1.0',
      parameters: { timeout: 3000, anyhost: true },
      methods: [{ name: 'b' }, { name: 'a' }, { name: 'b' }],
    };
    expect(json(definition(spec))).toMatchObject({ canonicalName: 'a.B.C', types: [] });
    expect(json(definition(spec)).parameters).toEqual({
      timeout: '3000',
      anyhost: 'true',
      side: 'provider',
      interface: 'a.B$C',
      application: 'shop',
      version: '1.0',
      methods: 'a,b',
    });
  });

  it('keeps a field of any name', () => {
    const types = JSON.parse('[{"type":"a.C","properties":{"__proto__":"int","constructor":"long"}}]');
    expect(definition({ types }).value).toContain('"properties":{"__proto__":"int","constructor":"long"}');
  });

  it('keeps a parameter of any name', () => {
    const parameters = JSON.parse('{"__proto__":"x","constructor":"y"}');
    expect(definition({ side: 'consumer', parameters }).value).toContain('"__proto__":"x","constructor":"y"');
  });

  it.each([
    [{ parameters: { application: 'other' } }, 'parameters.application is "other" but application is "shop"'],
    [{ parameters: { version: '1' } }, 'parameters.version is "1" but version is not set'],
    [{ parameters: { methods: 'a' }, methods: [{ name: 'b' }] }, 'lacks the method "b"'],
    [{ parameters: { release: 3 } }, 'parameters.release is the number 3, which YAML may have changed; quote it'],
    [{ parameters: { weight: 1.5 } }, 'quote it'],
    [{ parameters: { id: 2 ** 53 } }, 'quote it'],
    [{ parameters: { list: [] } }, 'must be a string, a whole number or a boolean'],
    [{ side: 'consumer', annotations: [] }, 'a consumer has only parameters'],
    [{ types: [{ type: 'T', items: JSON.parse('['.repeat(200) + ']'.repeat(200)) }] }, 'nests over 100 levels'],
  ])('is refused for %j', (spec, cause) => {
    expect(() => definition(spec)).toThrow(cause);
  });

  it('is refused for a repeated service, or a name that a mapping would change', () => {
    const service = { name: 'a.B', protocol: 'tri' };
    expect(() => app({ services: [service, { ...service, port: 1 }] })).toThrow(
      'services[1] repeats the service a.B:tri',
    );
    expect(() => declare('ServiceNameMapping', { interfaceName: 'a.B', applicationNames: ['shop\u00a0'] })).toThrow(
      'cannot hold',
    );
  });
});

describe('the revision', () => {
  it("is Dubbo's", () => {
    const params = { side: 'provider', release: '', methods: 'hi', 'hi.timeout': 500 };
    const service = { name: 'demo.Greeter', group: 'g', version: '1.0.0', protocol: 'tri', port: 50051, params };
    expect(computeRevision('shop', [service])).toBe('b352128f615ae32bb83d5da2fe4e324f');
    expect(computeRevision('shop', [])).toBe('0');
  });

  it('takes a missing port as -1', () => {
    const { spec } = sampleRecords.find(({ file }) => file === 'manual/app-3.0-demo.json')!;
    expect(computeRevision(spec.application, spec.services)).toBe('9410a798fbcf1b2a9ab4ca5f5a9493c0');
  });
});

describe('equality', () => {
  const types = [{ type: 'E', enums: ['A', 'B'] }, { type: 'int' }];
  const ours = definition({ methods: [{ name: 'a', parameterTypes: ['x', 'y'] }, { name: 'b' }], types });
  const changed = (change: (record) => unknown, record = ours) => {
    const copy = json(record);
    change(copy);
    return sameRecord(record.id, record.value!, JSON.stringify(copy));
  };

  it.each<[string, (record) => unknown]>([
    ['the order of methods and types', (record) => [record.methods.reverse(), record.types.reverse()]],
    ['empty members', (record) => Object.assign(record.types[1], { items: [], properties: {} })],
    ['derived members', (record) => [(record.uniqueId = 'x'), delete record.parameters.methods]],
    ["Gson's spelling of enums", (record) => (record.types[0] = { type: 'E', enum: ['A', 'B'] })],
    [
      'per-process parameters',
      (record) => Object.assign(record.parameters, { pid: '1', timestamp: '2', 'bind.port': '3' }),
    ],
  ])('overlooks %s', (_, change) => expect(changed(change)).toBe(true));

  it.each<[string, (record) => unknown]>([
    ['a parameter', (record) => (record.parameters.timeout = '1')],
    ['a lost method', (record) => record.methods.pop()],
    ["the order of a method's parameters", (record) => record.methods[0].parameterTypes.reverse()],
    ["the order of an enum's constants", (record) => record.types[0].enums.reverse()],
  ])('sees %s', (_, change) => expect(changed(change)).toBe(false));

  it('sees a service without params, on which consumers fail', () => {
    const record = app({ services: [{ name: 'a.B', protocol: 'tri' }] });
    expect(changed((info) => delete info.services['a.B:tri'].params, record)).toBe(false);
    expect(changed((info) => [(info.lastUpdatedTime = 1), (info.services['a.B:tri'].port = -1)], record)).toBe(true);
  });

  it.each(['', 'a: 1', '[]', 'null', '{"app":"shop","services":{}}', '{"parameters":{}}', '{"a":'.repeat(50_000)])(
    'does not take %.30j for a record',
    (value) => expect([ours.id, app({}).id].some((id) => isRecord(id, value))).toBe(false),
  );
});

describe('a mapping', () => {
  it('is read without spaces, gaps and repeats', () => expect(parseMapping(' b ,,a,b\n')).toEqual(['b', 'a']));

  it.each(['port: 80', 'a=b', '{"a":1}', '<beans/>', 'a\nb'])('is not %j', (value) =>
    expect(isMapping(value)).toBe(false),
  );
});
