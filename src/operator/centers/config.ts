import { type MetadataCenterSpec, metadataCenterSpec } from '../../api/metadata-center.js';
import { parseSpec } from '../../api/parse.js';
import { type Address, isSecretParameter, parseAddress } from '../../dubbo/address.js';
import { stringifyParameters } from '../../dubbo/parameters.js';
import { ownRegistries, type RegistryLocation } from '../../stores/registries.js';
import { InputError } from '../../support/errors.js';
import { parseDuration } from '../../support/timing.js';
import type { SyncSettings } from '../../sync/center-sync.js';
import { GRACE_PERIOD_MS } from '../../usage/rules.js';
import type { SecretData } from '../caches.js';

/** The part of a spec that says how to reach a server; a center and its registry have one each. */
export type ServerSpec = Pick<MetadataCenterSpec, 'address' | 'group' | 'parameters' | 'credentialsSecretRef'>;

/** Stands in a spec for a registry that a configuration has, and whose address cannot be told. */
export const UNRESOLVED_REGISTRY = 'unresolved://registry';

export interface CenterConfig {
  readonly address: Address;
  readonly registries: readonly RegistryLocation[];
  readonly removalGraceMs: number;
  readonly settings: SyncSettings;
}

export class SecretNotFound extends Error {
  constructor(name: string) {
    super(`the Secret ${name} is not in the operator's namespace; create it there, or correct credentialsSecretRef`);
  }
}

/** Throws `InputError` for a wrong spec, and whatever `credentialsOf` throws. */
export function centerConfigOf(rawSpec: unknown, credentialsOf: (server: ServerSpec) => SecretData): CenterConfig {
  const spec = parseSpec(metadataCenterSpec, rawSpec);
  const { registry, registries = [], removalGracePeriod, retryTimes, retryPeriod, cycleReport, cyclePeriod } = spec;
  const address = addressOf(spec, credentialsOf);
  const named = [registry ?? [], registries].flat().filter((each) => each.address !== 'N/A');
  return {
    address,
    registries: [...(registry ? [] : ownRegistries(address)), ...named.map((each) => locationOf(each, credentialsOf))],
    removalGraceMs: parseDuration(removalGracePeriod ?? '') ?? GRACE_PERIOD_MS,
    settings: {
      retryTimes,
      retryPeriodMs: parseDuration(retryPeriod) ?? 0,
      cyclePeriodMs: cycleReport ? parseDuration(cyclePeriod) : undefined,
    },
  };
}

/** Nothing that is wrong with a registry stops the writes to its center. */
function locationOf(registry: ServerSpec, credentialsOf: (server: ServerSpec) => SecretData): RegistryLocation {
  if (registry.address === UNRESOLVED_REGISTRY)
    return { unresolved: "a registry in the operator's --config has no usable address, as the start of its log says" };
  try {
    return addressOf(registry, credentialsOf);
  } catch (error) {
    if (error instanceof SecretNotFound || error instanceof InputError) return { unresolved: error.message };
    throw error;
  }
}

function addressOf(server: ServerSpec, credentialsOf: (server: ServerSpec) => SecretData): Address {
  const open = parseAddress(server.address, {
    group: server.group,
    parameters: stringifyParameters(server.parameters),
  });
  const exposed = open.password ? 'password' : Object.keys(open.parameters).find(isSecretParameter);
  if (exposed)
    throw new InputError(`the spec holds "${exposed}"; move it to a Secret and name that in credentialsSecretRef`);

  // A value made with `echo` ends in a newline that nobody means.
  const secrets = Object.entries(credentialsOf(server))
    .filter(([key]) => key === 'username' || isConfidential(key))
    .map(([key, value]): [string, string] => [key, value.replace(/\r?\n$/, '')]);
  const { username, password, ...parameters } = Object.fromEntries(secrets);
  return { ...open, username: open.username ?? username, password, parameters: { ...open.parameters, ...parameters } };
}

/** Whether a parameter belongs in a Secret rather than in a MetadataCenter. */
export function isConfidential(name: string): boolean {
  return isSecretParameter(name) || name.endsWith('.crt');
}
