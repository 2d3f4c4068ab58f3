import type { RecordId } from '../../src/dubbo/identity.js';

const provider = (interfaceName: string, parameters: object, members: object = {}) => ({
  id: { kind: 'definition', interfaceName, side: 'provider', application: 'odd', ...parameters } as RecordId,
  value: JSON.stringify(
    {
      parameters: { side: 'provider', interface: interfaceName, application: 'odd', ...parameters },
      canonicalName: interfaceName,
      ...members,
    },
    undefined,
    2,
  ),
});

const method = (name: string, ...parameterTypes: string[]) => ({ name, parameterTypes, returnType: 'void' });

/** What real centers hold beyond the tidy case, one oddity or a few to a record. */
export const oddRecords: { id: RecordId; value: string }[] = [
  provider('odd.NumberLike', { version: '1.0', group: '010', release: '', retries: '1e3', sticky: 'on', '0o7': '~' }),
  provider('odd.GroupOnly', {
    group: 'east',
    pid: '7',
    timestamp: '1700000000000',
    'bind.ip': '192.0.2.1',
    ipv6: '::1',
  }),
  provider('odd.Secret', { token: 'open-sesame', 'default.service.filter': 'own,-exception' }),
  provider(
    'odd.Overloads',
    { methods: 'find,staticHelper,save', 'find.1.callback': 'true' },
    { methods: [method('save'), method('find', 'int'), method('find', 'java.util.List<odd.Api$Row>')] },
  ),
  provider(
    'odd.EmptiesWrittenOut',
    { methods: 'get' },
    {
      annotations: [],
      uniqueId: 'odd.EmptiesWrittenOut@odd.jar',
      codeSource: 'odd.jar',
      methods: [{ ...method('get'), annotations: [], parameters: [] }],
      types: [
        { enum: ['NO', 'ON'], items: [], properties: {}, type: 'odd.Switch' },
        { type: 'odd.User', properties: { password: 'java.lang.String', y: 'int' } },
      ],
    },
  ),
  provider(
    'odd.Nested',
    {},
    {
      types: [
        { type: 'odd.Node', typeBuilderName: 'Default', properties: { next: { type: 'odd.Node', $ref: 'odd.Node' } } },
        { type: 'java.util.Map<java.lang.String, ?>', items: [{ type: 'java.lang.String' }, null] },
      ],
    },
  ),
  provider(
    'odd.References',
    {},
    {
      types: [
        {
          type: 'odd.User',
          properties: { name: { type: 'java.lang.String' }, self: { $ref: 'odd.User', type: 'odd.User' } },
        },
        { $ref: '$.types[0].properties.name' },
        { type: 'odd.Group', properties: { owner: { $ref: '$.types[0]' } } },
      ],
    },
  ),
  provider('odd.Generic', { methods: '*', generic: 'true' }, { methods: [method('$invoke', 'java.lang.String')] }),
  provider('odd.NoInterface', { methods: 'ping' }, { methods: [method('ping'), method('wait'), method('toString')] }),
  {
    id: { kind: 'app', application: 'gopher', revision: 'ab'.repeat(64) },
    value: JSON.stringify({
      app: 'gopher',
      revision: 'ab'.repeat(64),
      tag: 'gray',
      services: {
        'odd.Go:tri': { name: 'odd.Go', protocol: 'tri', port: 20000, path: 'odd.Go', params: { methods: 'Get' } },
      },
      lastUpdatedTime: 1_790_000_000_000,
    }),
  },
  {
    id: { kind: 'app', application: 'monolith', revision: 'cd'.repeat(16) },
    value: JSON.stringify({
      app: 'monolith',
      revision: 'cd'.repeat(16),
      services: Object.fromEntries(
        Array.from({ length: 1025 }, (_, index) => `odd.S${index}`).map((name) => [
          `${name}:tri`,
          { name, protocol: 'tri', path: name, params: {} },
        ]),
      ),
    }),
  },
  {
    id: { kind: 'app', application: 'Odd_App', revision: '0123456789ABCDEF0123456789ABCDEF' },
    value: JSON.stringify({
      app: 'Odd_App',
      revision: '0123456789ABCDEF0123456789ABCDEF',
      services: {
        'odd.B:dubbo': {
          name: 'odd.B',
          protocol: 'dubbo',
          path: 'odd.B',
          port: -1,
          params: { pid: '7', methods: 'b,a' },
        },
        'g/odd.A:1.0:rest': { name: 'odd.A', group: 'g', version: '1.0', protocol: 'rest', path: 'api/a', params: {} },
      },
    }),
  },
  { id: { kind: 'mapping', interfaceName: 'odd.Renamed' }, value: 'shop-v2,shop' },
  { id: { kind: 'mapping', interfaceName: 'odd.Spaced' }, value: 'shop ,shop' },
];
