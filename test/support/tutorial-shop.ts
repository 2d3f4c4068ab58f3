import { type Dubbo, GREETER } from '../testbed/dubbo.js';

/** Starts a release of the provider in docs/tutorial.md. Each has another timeout, and so another revision. */
export function startShop(dubbo: Dubbo, registry: string, release: number) {
  const services = [{ ...GREETER, parameters: { timeout: `${1000 * release}` } }];
  return dubbo.provider({ application: 'shop', registry, registerMode: 'all', services });
}
