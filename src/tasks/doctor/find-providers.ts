import { createStore } from '../../stores/schemes.js';
import { InputError } from '../../support/errors.js';
import { describeWarning } from '../center/connect.js';
import { addressOf, type RegistryOptions } from '../center/options.js';
import { registryNeeded, resolveRegistry } from '../center/registry.js';
import { Elsewhere } from './elsewhere.js';
import { examine } from './examine.js';
import { unreadableRegistry, withoutWanted } from './finding.js';
import { type Reference, type Step, type Verdict, verdictOn, walk } from './walk.js';

export interface FindProvidersOptions extends RegistryOptions, Reference {}

export interface FindProvidersReport {
  readonly verdict: Verdict;
  /** The first link of the chain that is broken, if any is. */
  readonly breaksAt: Step['link'] | undefined;
  readonly steps: readonly Omit<Step, 'wanted'>[];
  /** `host:port` of the providers that consumers can reach without the center. */
  readonly interfaceLevelProviders: readonly string[];
  /** What is doubtful about the center, and what could not be checked. */
  readonly warnings: readonly string[];
}

/** Looks for the providers of an interface as a consumer does, and says where that breaks. Writes nothing. */
export async function findProviders(options: FindProvidersOptions): Promise<FindProvidersReport> {
  const { interfaceName } = options;
  const address = addressOf(options.center);
  if (resolveRegistry(options).length === 0) throw registryNeeded('following a consumer');
  // Refuses a name that the store cannot hold, in the store's own words.
  createStore(address).keyOf({ kind: 'mapping', interfaceName });

  const { snapshot, registry, storeWarnings } = await examine(options);
  if (registry.state === 'unreadable') throw new InputError(unreadableRegistry(registry.message));
  const elsewhere = await Elsewhere.around(address, snapshot);
  const steps = await elsewhere.explain(walk(snapshot, options));
  return {
    verdict: verdictOn(steps),
    breaksAt: steps.find(({ state }) => state === 'broken')?.link,
    steps: steps.map(withoutWanted),
    interfaceLevelProviders: [...new Set(snapshot.providersOf(interfaceName).map((each) => each.address))].sort(),
    warnings: [...storeWarnings.map(describeWarning), ...elsewhere.warnings],
  };
}
