import { isDeepStrictEqual } from 'node:util';
import { API_VERSION } from '../../api/group.js';
import { metadataCenterSpec } from '../../api/metadata-center.js';
import { parseSpec } from '../../api/parse.js';
import { type Address, displayAddress } from '../../dubbo/address.js';
import type { ConfiguredCenter } from '../../dubbo/config/center.js';
import { APPLY_PATCH, type KubeClient } from '../../kube/client.js';
import type { RegistryLocation } from '../../stores/registries.js';
import { asList, asObject, type JsonObject } from '../../support/json.js';
import type { CenterResource, SecretData } from '../caches.js';
import { pathOfKind } from '../resource.js';
import { isConfidential, UNRESOLVED_REGISTRY } from './config.js';

export const DEFAULT_CENTER = 'default';

/** The MetadataCenter that `operator --address` registers. */
export interface DefaultCenter {
  readonly spec: JsonObject;
  /** What the flags held that a MetadataCenter must not, by the address that it is for. It stays in this process. */
  readonly credentials: ReadonlyMap<string, SecretData>;
}

/**
 * `registries` are those that the flags or the configuration name, and empty for `N/A`. `extras` are further fields of
 * the spec. Throws an `InputError` when the whole is not a valid one.
 */
export function defaultCenterOf(
  center: ConfiguredCenter,
  registries: readonly RegistryLocation[] | undefined,
  extras: JsonObject,
): DefaultCenter {
  const { address, retryTimes, retryPeriodMs, cycleReport } = center;
  const configured = { retryTimes, retryPeriod: retryPeriodMs && `${retryPeriodMs}ms`, cycleReport };
  const given = Object.fromEntries(Object.entries(configured).filter(([, value]) => value !== undefined));
  const spec: JsonObject = { default: true, ...given, ...extras, address: displayAddress(address) };
  const credentials = new Map([[displayAddress(address), credentialsIn(address)]]);
  const shown = registries?.map((registry) => {
    if ('unresolved' in registry || registry.endpoints.length === 0) return UNRESOLVED_REGISTRY;
    const text = displayAddress(registry);
    if (!credentials.has(text)) credentials.set(text, credentialsIn(registry));
    return text;
  });
  if (shown) {
    const [first = 'N/A', ...further] = new Set(shown);
    spec['registry'] = { ...asObject(extras['registry']), address: first };
    if (further.length > 0)
      spec['registries'] = [...further.map((address) => ({ address })), ...asList(extras['registries'])];
  }
  parseSpec(metadataCenterSpec, spec);
  return { spec, credentials };
}

function credentialsIn({ username, password, parameters }: Address): SecretData {
  const confidential = Object.entries(parameters).filter(([name]) => isConfidential(name));
  return { ...Object.fromEntries(confidential), ...(username && { username }), ...(password && { password }) };
}

export function isRegistered({ spec }: DefaultCenter, existing: CenterResource | undefined): boolean {
  return isDeepStrictEqual(existing?.spec, parseSpec(metadataCenterSpec, spec));
}

/** Server-side apply, so that fields which someone else has added, such as `access`, stay. */
export async function register({ spec }: DefaultCenter, client: KubeClient, signal: AbortSignal): Promise<void> {
  await client.request('PATCH', pathOfKind('MetadataCenter', undefined, DEFAULT_CENTER), {
    query: { fieldManager: 'dubbo-metadata-operator', force: 'true' },
    body: { apiVersion: API_VERSION, kind: 'MetadataCenter', metadata: { name: DEFAULT_CENTER }, spec },
    contentType: APPLY_PATCH,
    signal,
  });
}
