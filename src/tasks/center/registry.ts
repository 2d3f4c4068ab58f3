import { isDeepStrictEqual } from 'node:util';
import { parseAddress } from '../../dubbo/address.js';
import type { ConfiguredRegistry } from '../../dubbo/config/registries.js';
import { createRegistry, ownRegistries, type RegistryLocation } from '../../stores/registries.js';
import type { Registry } from '../../stores/registry-contract.js';
import { InputError, messageOf } from '../../support/errors.js';
import { addressOf, type Center, type RegistryOptions } from './options.js';

/** Where to look for the center's instances. Empty when there is no registry. */
export function resolveRegistry(options: RegistryOptions): RegistryLocation[] {
  return namedRegistries(options) ?? ownRegistries(addressOf(options.center));
}

/** Those of the options, else of the configuration. Undefined when neither names any, and empty for `N/A`. */
export function namedRegistries({ center, registry = [] }: RegistryOptions): RegistryLocation[] | undefined {
  const given = [registry].flat();
  if (given.length === 0) return typeof center === 'string' ? undefined : configuredIn(center);
  if (given.every((text) => text === 'N/A')) return [];
  if (given.includes('N/A')) throw new InputError('--registry: N/A means no registry at all, so give it alone');
  try {
    return given.map((text) => parseAddress(text));
  } catch (error) {
    throw new InputError(`--registry: ${messageOf(error)}`);
  }
}

/** The one that the center serves comes first. */
function configuredIn({ registry, registries = [] }: Exclude<Center, string>): RegistryLocation[] | undefined {
  if (registries.length === 0) return registry && [registry];
  const isServed = (each: ConfiguredRegistry): number =>
    Number('address' in each && isDeepStrictEqual(each.address.endpoints, registry?.endpoints));
  return registries
    .toSorted((a, b) => isServed(b) - isServed(a))
    .map((each) =>
      'address' in each
        ? each.address
        : { unresolved: `the registry of ${each.origin} is unknown: ${each.unresolved}` },
    );
}

/** Runs work with the registry, if there is one, and closes it however the work ends. */
export async function withRegistry<Result>(
  locations: readonly RegistryLocation[],
  work: (registry: Registry | undefined) => Promise<Result>,
): Promise<Result> {
  const registry = createRegistry(locations);
  try {
    return await work(registry);
  } finally {
    await registry?.close();
  }
}

export function registryNeeded(purpose: string): InputError {
  return new InputError(`${purpose} takes a registry, and there is none; name it with --registry URL`);
}
