import { type Address, parseAddress } from '../../dubbo/address.js';
import { createRegistry, registryAddresses } from '../../stores/registries.js';
import type { Registry } from '../../stores/registry-contract.js';
import { InputError, messageOf } from '../../support/errors.js';
import { addressOf, type RegistryOptions } from './options.js';

/** Where to look for the center's instances. Empty when there is no registry. */
export function resolveRegistry({ center, registry }: RegistryOptions): Address[] {
  if (registry === 'N/A') return [];
  const address = addressOf(center);
  const configured = typeof center === 'string' ? undefined : center.registry;
  try {
    return registryAddresses(address, registry === undefined ? configured : parseAddress(registry));
  } catch (error) {
    throw new InputError(`--registry: ${messageOf(error)}`);
  }
}

/** Runs work with the registry, if there is one, and closes it however the work ends. */
export async function withRegistry<Result>(
  addresses: readonly Address[],
  work: (registry: Registry | undefined) => Promise<Result>,
): Promise<Result> {
  const registry = createRegistry(addresses);
  try {
    return await work(registry);
  } finally {
    await registry?.close();
  }
}

export function registryNeeded(purpose: string): InputError {
  return new InputError(`${purpose} takes a registry, and there is none; name it with --registry URL`);
}
