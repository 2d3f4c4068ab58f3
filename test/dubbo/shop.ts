// The application "shop" twice over: as settings for a real provider, and as the resources that its team would write.
// The resources are written from the Java sources and Dubbo's defaults; nothing in them comes from a provider's output.
import { API_VERSION } from '../../src/api/group.js';
import { parseAddress } from '../../src/dubbo/address.js';
import { type DubboVersion, GREETER, type Protocol, type Service } from '../testbed/dubbo.js';

const STRING = 'java.lang.String';
const ORDER = 'com.example.shop.OrderService.Order';
const PAGE = 'com.example.shop.OrderService.Page';
const STATUS = 'com.example.shop.OrderService.Status';
const listOf = (item: string) => `java.util.List<${item}>`;
const FILTER = `java.util.Map<${STRING},${listOf(STATUS)}>`;
const onText = (name: string) => ({ name, parameterTypes: [STRING], returnType: STRING });

export interface ShopService extends Service {
  methods: ReturnType<typeof onText>[];
  types: object[];
}

export const greeter: ShopService = { ...GREETER, methods: [onText('hi')], types: [{ type: STRING }] };

/** A version without a group, two protocols, generics and an enum. */
export const orders: ShopService = {
  interfaceName: 'com.example.shop.OrderService',
  version: '1.0.0',
  protocols: ['dubbo', 'tri'],
  methods: [
    onText('describe'),
    { name: 'find', parameterTypes: [FILTER], returnType: listOf(ORDER) },
    { name: 'find', parameterTypes: ['int[]'], returnType: PAGE },
  ],
  types: [
    ...[STRING, 'int', 'long', 'java.math.BigDecimal', 'java.lang.Object', listOf('T')].map((type) => ({ type })),
    { type: 'int[]', items: ['int'] },
    { type: FILTER, items: [STRING, listOf(STATUS)] },
    { type: listOf(STATUS), items: [STATUS] },
    { type: listOf(ORDER), items: [ORDER] },
    { type: STATUS, enums: ['NEW', 'PAID', '已发货'] },
    { type: ORDER, properties: { id: 'long', total: 'java.math.BigDecimal', status: STATUS } },
    { type: PAGE, properties: { first: 'java.lang.Object', items: listOf('T') } },
  ],
};

/** A nested interface, and a group without a version. */
export const inventory: ShopService = {
  interfaceName: 'com.example.shop.Api$Inventory',
  group: 'east',
  protocols: ['dubbo'],
  methods: [onText('lookup')],
  types: [{ type: STRING }],
};

/** A version equal to the group, and a value that is not ASCII. */
export const prices: ShopService = {
  interfaceName: 'com.example.shop.PriceService',
  version: 'blue',
  group: 'blue',
  protocols: ['tri'],
  parameters: { note: '价格 café' },
  methods: [onText('quote')],
  types: [{ type: STRING }],
};

export const shopServices = [greeter, orders, inventory, prices];

const methodsOf = ({ methods }: ShopService) => [...new Set(methods.map(({ name }) => name))].join(',');

/** The resources of one application on one release of Dubbo, with the settings of test/testbed/dubbo.ts. */
export function resourcesOf(release: DubboVersion, application: string) {
  const everyUrl = { release, dubbo: '2.0.2', scope: 'remote', revision: '2.0' };
  const processSettings = {
    'executor-management-mode': 'isolation',
    'file-cache': false,
    'qos.enable': false,
    background: false,
  };
  const exported = (service: Service) => ({
    ...everyUrl,
    'metadata-type': 'remote',
    'service-name-mapping': true,
    deprecated: false,
    dynamic: true,
    generic: false,
    ...(release === '3.3.7'
      ? { 'prefer.serialization': 'hessian2,fastjson2', 'mcp.enabled': false }
      : { 'prefer.serialization': 'fastjson2,hessian2' }),
    ...service.parameters,
  });

  function resource<Kind extends string, Spec>(kind: Kind, subject: string, spec: Spec) {
    const name = `${application}-${subject.split(/[.$]/).at(-1)!.toLowerCase()}`;
    return { apiVersion: API_VERSION, kind, metadata: { name }, spec };
  }

  return {
    definition(service: ShopService) {
      const { interfaceName, version, group, methods, types } = service;
      const parameters = { ...exported(service), ...processSettings, anyhost: false, 'register-mode': 'instance' };
      const spec = { interfaceName, version, group, application, codeSource: 'shop-2.0.jar', methods, types };
      return resource('ServiceDefinition', interfaceName, { ...spec, parameters });
    },

    reference(service: ShopService) {
      const { interfaceName, version, group, protocols } = service;
      const calling = {
        check: false,
        retries: 0,
        timeout: 60_000,
        'connect.timeout': 60_000,
        sticky: false,
        unloadClusterRelated: false,
      };
      const parameters = {
        ...everyUrl,
        ...processSettings,
        ...calling,
        protocol: protocols[0],
        methods: methodsOf(service),
      };
      const spec = { interfaceName, version, group, application, side: 'consumer', parameters };
      return resource('ServiceDefinition', interfaceName, spec);
    },

    /** It states no revision, so it is found only if the operator computes the provider's. */
    appMetadata(services: ShopService[], ports: Partial<Record<Protocol, number>>, registry: string) {
      // Dubbo adds the registry's id and its Nacos namespace to every service, so the revision depends on both.
      const REGISTRY_CLUSTER = ['default', parseAddress(registry).parameters.namespace].filter(Boolean).join(':');
      const entries = services.flatMap((service) => {
        const { interfaceName: name, version, group, protocols } = service;
        const identity = { application, interface: name, version, group, side: 'provider' };
        const params = { ...identity, methods: methodsOf(service), ...exported(service), REGISTRY_CLUSTER };
        return protocols.map((protocol) => ({ name, version, group, protocol, port: ports[protocol], params }));
      });
      return resource('AppMetadata', 'services', { application, services: entries });
    },

    mapping: ({ interfaceName }: Service) =>
      resource('ServiceNameMapping', interfaceName, { interfaceName, applicationNames: [application] }),
  };
}
