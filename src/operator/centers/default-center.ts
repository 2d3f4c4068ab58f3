import { isDeepStrictEqual } from 'node:util';
import { API_VERSION } from '../../api/group.js';
import { metadataCenterSpec } from '../../api/metadata-center.js';
import { parseSpec } from '../../api/parse.js';
import { type Address, displayAddress, parseAddress } from '../../dubbo/address.js';
import type { ConfiguredCenter } from '../../dubbo/config/center.js';
import { APPLY_PATCH, type KubeClient } from '../../kube/client.js';
import { isObject, type JsonObject } from '../../support/json.js';
import type { CenterResource, SecretData } from '../caches.js';
import { pathOfKind } from '../resource.js';
import { isConfidential } from './config.js';

export const DEFAULT_CENTER = 'default';

/** The MetadataCenter that `operator --address` registers. */
export interface DefaultCenter {
  readonly spec: JsonObject;
  /** What the flags held that a MetadataCenter must not, by the address that it is for. It stays in this process. */
  readonly credentials: ReadonlyMap<string, SecretData>;
}

/**
 * `registryText` is an address or `N/A`, and beats the configuration's. `extras` are further fields of the spec. Throws an
 * `InputError` when the whole is not a valid one.
 */
export function defaultCenterOf(
  center: ConfiguredCenter,
  registryText: string | undefined,
  extras: JsonObject,
): DefaultCenter {
  const { address, retryTimes, retryPeriodMs, cycleReport } = center;
  const configured = { retryTimes, retryPeriod: retryPeriodMs && `${retryPeriodMs}ms`, cycleReport };
  const given = Object.fromEntries(Object.entries(configured).filter(([, value]) => value !== undefined));
  const registry = registryText === 'N/A' ? 'none' : registryText ? parseAddress(registryText) : center.registry;
  const spec: JsonObject = { default: true, ...given, ...extras, address: displayAddress(address) };
  const credentials = new Map([[displayAddress(address), credentialsIn(address)]]);
  if (registry) {
    const shown = registry === 'none' ? 'N/A' : displayAddress(registry);
    spec['registry'] = { ...(isObject(extras['registry']) && extras['registry']), address: shown };
    if (registry !== 'none' && !credentials.has(shown)) credentials.set(shown, credentialsIn(registry));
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
