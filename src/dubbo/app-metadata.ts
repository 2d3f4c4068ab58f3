import { createHash } from 'node:crypto';
import { InputError } from '../support/errors.js';
import type { AppId } from './identity.js';
import { type Parameters, stringifyParameters, type TypedParameters } from './parameters.js';

export interface Service {
  readonly name: string;
  readonly version?: string | undefined;
  readonly group?: string | undefined;
  readonly protocol: string;
  readonly port?: number | undefined;
  /** The name unless given. Consumers from Dubbo 3.1 on find a service only when the two are equal. */
  readonly path?: string | undefined;
  readonly params?: TypedParameters | undefined;
}

export interface App {
  readonly application: string;
  /** Computed unless given. */
  readonly revision?: string | undefined;
  /** dubbo-go's. It is no part of the revision. */
  readonly tag?: string | undefined;
  readonly services: readonly Service[];
}

/** Dubbo's MetadataInfo.ServiceInfo, as stored. */
export interface ServiceInfo extends Service {
  readonly path: string;
  readonly params: Parameters;
}

/** Dubbo's MetadataInfo, as stored. */
export interface MetadataInfo {
  readonly app: string;
  readonly revision: string;
  readonly tag?: string;
  readonly services: Readonly<Record<string, ServiceInfo>>;
}

/** `{group}/{name}:{version}:{protocol}`, where an empty part goes along with its separator. */
export function matchKey({ group, name, version, protocol }: Service): string {
  return (group ? `${group}/` : '') + [name, version, protocol].filter(Boolean).join(':');
}

export function metadataInfo({ application, revision, tag, services }: App): MetadataInfo {
  const byMatchKey = new Map<string, ServiceInfo>();
  for (const [index, service] of services.entries()) {
    const key = matchKey(service);
    if (byMatchKey.has(key))
      throw new InputError(`services[${index}] repeats the service ${key}; remove one of the two`);
    const { name, group, version, protocol, port, path = name } = service;
    // A consumer throws a NullPointerException when `params` is missing, so it is always written.
    const params = stringifyParameters(service.params, `services[${index}].params`);
    byMatchKey.set(key, { name, ...(group && { group }), ...(version && { version }), protocol, port, path, params });
  }
  return {
    app: application,
    revision: revision ?? revisionOf(application, byMatchKey),
    ...(tag !== undefined && { tag }),
    services: Object.fromEntries(byMatchKey),
  };
}

export function appId(info: MetadataInfo): AppId {
  return { kind: 'app', application: info.app, revision: info.revision };
}

/** The revision that Dubbo 3.1.1 and later compute for these services. */
export function computeRevision(application: string, services: readonly Service[]): string {
  return metadataInfo({ application, services }).revision;
}

function revisionOf(application: string, services: ReadonlyMap<string, ServiceInfo>): string {
  if (services.size === 0) return '0';
  const pieces = [...services].sort(byKey).map(([key, { port = -1, path, params }]) => {
    const pairs = Object.entries(params).sort(byKey);
    return `${key}${port}${path}{${pairs.map((pair) => pair.join('=')).join(', ')}}`;
  });
  return createHash('md5')
    .update(application + pieces.join(''))
    .digest('hex');
}

/** By UTF-16 code unit, as Java's TreeMap sorts. */
function byKey([a]: readonly [string, unknown], [b]: readonly [string, unknown]): number {
  return a < b ? -1 : 1;
}
