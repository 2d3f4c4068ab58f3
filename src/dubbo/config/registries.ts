import { InputError } from '../../support/errors.js';
import type { Address } from '../address.js';
import type { Parameters } from '../parameters.js';
import { queryOf, Section } from './section.js';
import type { Settings } from './settings.js';

/** One registry of a configuration: its address, or why that cannot be told. */
export type ConfiguredRegistry = {
  /** Shared by the addresses of one `address` option. */
  readonly id: string;
  /** Where it is set, in words that are safe to show. */
  readonly origin: string;
} & ({ readonly address: Address } | { readonly unresolved: string });

/** Every registry that is not `N/A`, also one that only some services use. */
export function configuredRegistries(settings: Settings): ConfiguredRegistry[] {
  return Section.withAddress(settings, 'registry').flatMap((section): ConfiguredRegistry[] => {
    const named = { id: section.id, origin: section.describe('address') };
    try {
      return addressesOf(section).map((address) => ({ ...named, address: withDefaultGroup(address, settings) }));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return [{ ...named, unresolved: error.message }];
    }
  });
}

/**
 * The registries that may stand in for a metadata center or a config center: those with `default=true`, else those that
 * do not say.
 */
export function defaultRegistries(settings: Settings): Section[] {
  const all = Section.all(settings, 'registry');
  const wanted = all.some((registry) => registry.flag('default')) || undefined;
  return all.filter((registry) => registry.flag('default') === wanted && registry.hasAddress());
}

/** Whether Dubbo takes a registry as a center of this sort. Where the option does not say, its scheme must be known. */
export function standsIn(registry: Section, option: 'use-as-metadata-center' | 'use-as-config-center'): boolean {
  return registry.flag(option) ?? (registry.text('protocol') !== undefined || registry.readsAsOneUrl());
}

/** What a registry gives each of its addresses, and a center that it stands in for. */
export function sharedParameters(registry: Section): Parameters {
  const stated = Object.entries(queryOf(registry.readsAsOneUrl() ? registry.addresses().join('|') : ''));
  // The last value of one address runs into the next address, and means nothing.
  const inherited = stated.filter(([name, value]) => name !== 'backup' && !value.includes('|'));
  return { ...registry.parameters(), ...Object.fromEntries(inherited) };
}

export function addressesOf(registry: Section): Address[] {
  const texts = registry.addresses();
  const { group, ...options } = registry.groupAndTimeout();
  // Unlike a center's, a registry's `group` beats `parameters.group`.
  const parameters = { ...options, ...sharedParameters(registry), ...(group && { group }) };
  return texts.map((text) => registry.parse(text, { ...parameters, ...queryOf(text) }));
}

/** For Dubbo this is a property of the whole process. An address is all that a registry's reader gets. */
function withDefaultGroup(address: Address, settings: Settings): Address {
  const discovery = new Section(settings, 'dubbo.nacos-service-discovery', 'default');
  if (address.scheme !== 'nacos' || !discovery.flag('use-default-group')) return address;
  return { ...address, parameters: { ...address.parameters, 'use-default-group': 'true' } };
}
