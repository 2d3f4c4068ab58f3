import { type Address, formatEndpoint } from '../../dubbo/address.js';
import type { Logger } from '../../support/log.js';
import type { Registry } from '../registry-contract.js';
import { HttpPool } from './http-pool.js';
import { escapeName, unescapeName } from './layout.js';
import { type NamingInstance, type NamingQuery, readInstances } from './naming.js';
import { settingsOf } from './settings.js';

const DEFAULT_GROUP = 'DEFAULT_GROUP';
const PROVIDERS = 'providers:';
/** Interface-level registrations share the group with applications, and are told apart by name. */
const INTERFACE_LEVEL = /^(providers|consumers|configurators|routers):/;

/** Dubbo's registrations in Nacos's naming service, in every group of the namespace: revisions and mappings are shared by all. */
export function createNacosRegistry(address: Address, log: Logger): Registry {
  const settings = settingsOf({ ...address, parameters: { ...address.parameters, transport: 'http' } });
  const { instanceGroup, providerGroup } = groupsOf(address);
  const scope = { namespace: settings.tenant || 'public', knownGroups: [instanceGroup, providerGroup, DEFAULT_GROUP] };
  const pool = new HttpPool(settings, log);

  function read(query: Pick<NamingQuery, 'hint' | 'wanted'>): Promise<NamingInstance[]> {
    return pool.use((http) => readInstances(http, { ...scope, ...query }));
  }

  return {
    async instances(application) {
      const hint = escapeName(application ?? '');
      const wanted = (service: string) =>
        application === undefined ? !INTERFACE_LEVEL.test(service) : service === hint;
      return (await read({ hint, wanted })).map(({ group, service, metadata, ...endpoint }) => ({
        application: application ?? unescapeName(service),
        address: formatEndpoint(endpoint),
        revision: metadata['dubbo.metadata.revision'] || undefined,
        remote: metadata['dubbo.metadata.storage-type'] === 'remote',
        ...(group !== instanceGroup && { inOtherGroup: true }),
      }));
    },

    async providers(interfaceName) {
      const hint = PROVIDERS + escapeName(interfaceName ?? '');
      const prefix = interfaceName === undefined ? PROVIDERS : `${hint}:`;
      // Older releases leave out the colons of an absent version and group.
      const wanted = (service: string) => `${service}:`.startsWith(prefix);
      return (await read({ hint, wanted })).map(({ group, service, metadata, ...endpoint }) => ({
        interfaceName: interfaceName ?? unescapeName(service.split(':')[1] ?? ''),
        application: metadata['application'],
        address: formatEndpoint(endpoint),
        ...(group !== providerGroup && { inOtherGroup: true }),
      }));
    },

    async consumers(interfaceName) {
      const hint = `consumers:${escapeName(interfaceName)}`;
      const found = await read({ hint, wanted: (service) => `${service}:`.startsWith(`${hint}:`) });
      return found.map(({ metadata }) => metadata);
    },

    close() {
      pool.close();
      return Promise.resolve();
    },
  };
}

/** Where a Dubbo with this address registers. */
function groupsOf({ parameters }: Address): Record<'instanceGroup' | 'providerGroup', string> {
  const providerGroup = parameters['group'] || DEFAULT_GROUP;
  const usesDefault = parameters['use-default-group'] === 'true';
  return { instanceGroup: usesDefault ? DEFAULT_GROUP : parameters['nacos.group'] || providerGroup, providerGroup };
}
