import { isDeepStrictEqual } from 'node:util';
import { API_VERSION } from '../api/group.js';
import { metadataCenterSpec } from '../api/metadata-center.js';
import { parseSpec } from '../api/parse.js';
import { type Address, displayAddress } from '../dubbo/address.js';
import { APPLY_PATCH, type KubeClient } from '../kube/client.js';
import { isObject, type JsonObject } from '../support/json.js';
import type { CenterResource, SecretData } from './caches.js';
import { isConfidential } from './center-config.js';
import { pathOfKind } from './resource.js';

export const DEFAULT_CENTER = 'default';

/** The MetadataCenter that `operator --address` registers. */
export interface DefaultCenter {
  readonly spec: JsonObject;
  /** What the flags held that a MetadataCenter must not, by the address that it is for. It stays in this process. */
  readonly credentials: ReadonlyMap<string, SecretData>;
}

/** `extras` are further fields of the spec. Throws an `InputError` when the whole is not a valid one. */
export function defaultCenterOf(
  address: Address,
  registry: Address | 'none' | undefined,
  extras: JsonObject,
): DefaultCenter {
  const spec: JsonObject = { default: true, ...extras, address: displayAddress(address) };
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
