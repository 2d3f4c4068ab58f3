import { InputError } from '../../support/errors.js';
import type { Address } from '../address.js';
import { Section } from './section.js';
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
      return section.addresses().map((address) => ({ ...named, address: withDefaultGroup(address, settings) }));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return [{ ...named, unresolved: error.message }];
    }
  });
}

/** For Dubbo this is a property of the whole process. An address is all that a registry's reader gets. */
function withDefaultGroup(address: Address, settings: Settings): Address {
  const discovery = new Section(settings, 'dubbo.nacos-service-discovery', 'default');
  if (address.scheme !== 'nacos' || !discovery.flag('use-default-group')) return address;
  return { ...address, parameters: { ...address.parameters, 'use-default-group': 'true' } };
}
