import { colonKey, parseColonKey, type RecordId } from '../../dubbo/identity.js';
import { isObject, parseJson } from '../../support/json.js';
import type { Listed } from '../contract.js';
import { StoreError } from '../errors.js';

/** What fits a 10 MiB gRPC message once JSON has escaped it, and a 2 MiB form once it is percent-encoded. */
export const MAX_VALUE_BYTES = { grpc: 5_000_000, http: 690_000 };
/** What Nacos knows a config by, within a namespace. Its key is `{group}/{dataId}`; neither name can hold a slash. */
export interface ConfigId {
  readonly group: string;
  readonly dataId: string;
}

export const MAPPING_GROUP = 'mapping';
const DUBBO_GO = 'dubbo-go';
const OLD_MAPPING_PREFIX = 'mapping-';

// The server's own check lets a dataId of 256 through, and its embedded database then drops the write unreported.
const MAX_LENGTH = { group: 128, dataId: 255 };

/** Dubbo's rewriting of a name for Nacos. It cannot be undone: `x/y` and `x-y` are one name. */
export function escapeName(name: string): string {
  return name.replaceAll('$', '___').replaceAll('/', '-');
}

export function unescapeName(name: string): string {
  return name.replaceAll('___', '$');
}

export function formatKey({ group, dataId }: ConfigId): string {
  return `${group}/${dataId}`;
}

/** Throws `InvalidKey` unless the key names a config that Nacos can hold. */
export function parseKey(key: string): ConfigId {
  const slash = key.indexOf('/');
  const id = { group: key.slice(0, Math.max(slash, 0)), dataId: key.slice(slash + 1) };
  const fault = faultOf(id);
  if (fault) throw new StoreError('InvalidKey', fault);
  return id;
}

function faultOf(id: ConfigId): string | undefined {
  if (id.dataId.startsWith('cipher-')) return 'Nacos encrypts any dataId that starts with "cipher-"; use another name';
  return nameFault('group', id.group) ?? nameFault('dataId', id.dataId);
}

/** Why Nacos cannot hold a name, if it cannot. */
export function nameFault(part: keyof ConfigId, name: string): string | undefined {
  if (name.length > MAX_LENGTH[part]) {
    return `the Nacos ${part} would have ${name.length} characters; shorten the names to fit in ${MAX_LENGTH[part]}`;
  }
  if (/^[\w.:-]+$/.test(name) && name !== '.' && name !== '..') return undefined;
  return `${JSON.stringify(name)} cannot be a Nacos ${part}; use a name of ASCII letters, digits and _ - . :`;
}

/** Where Dubbo looks for a record. `root` is the center's group, which holds only definitions. */
export function keyOf(record: RecordId, root: string): string {
  const { group, dataId } = placeOf(record, root);
  if (group === MAPPING_GROUP && record.kind !== 'mapping') {
    throw new StoreError('InvalidKey', `Nacos keeps mappings in the group "${MAPPING_GROUP}"; use another revision`);
  }
  return formatKey(parseKey(formatKey({ group: escapeName(group), dataId: escapeName(dataId) })));
}

/** By the name of the layout. */
export function olderKeysOf(record: RecordId, root: string): Map<string, string> {
  if (record.kind !== 'app') return new Map();
  const id = { group: escapeName(root), dataId: `${record.application}:${record.revision}` };
  return new Map(faultOf(id) ? [] : [[DUBBO_GO, formatKey(id)]]);
}

function placeOf(record: RecordId, root: string): ConfigId {
  switch (record.kind) {
    case 'definition':
      return { group: root, dataId: colonKey(record) };
    case 'app':
      return { group: record.revision, dataId: record.application };
    case 'mapping':
      return { group: MAPPING_GROUP, dataId: record.interfaceName };
  }
}

export type Reading = Pick<Listed, 'record' | 'olderLayout' | 'mappedApplication'>;

/**
 * Which record a config may be. Any config's name reads as an application and a revision, so where the name proves
 * nothing, the content decides.
 */
export function readConfig(id: ConfigId, content: string, root: string): Reading | undefined {
  if (faultOf(id)) return undefined;
  const { group, dataId } = id;
  if (group === MAPPING_GROUP) return { record: { kind: 'mapping', interfaceName: unescapeName(dataId) } };
  if (group.startsWith(OLD_MAPPING_PREFIX) && /^\d+$/.test(content)) {
    const interfaceName = unescapeName(group.slice(OLD_MAPPING_PREFIX.length));
    return { record: { kind: 'mapping', interfaceName }, olderLayout: 'Dubbo 2.7.5', mappedApplication: dataId };
  }
  const definition = parseColonKey(dataId);
  if (!definition) return readAppMetadata(id, content);
  if (group !== escapeName(root)) return undefined;
  return {
    record: { ...definition, interfaceName: unescapeName(definition.interfaceName) },
    ...(colonKey(definition) !== dataId && { olderLayout: 'Dubbo 2.7.2' }),
  };
}

function readAppMetadata({ group, dataId }: ConfigId, content: string): Reading | undefined {
  const javaKey: Reading = { record: { kind: 'app', application: dataId, revision: group } };
  if (isDigest(group)) return javaKey;
  const [, application, revision] = /^([^:]+):([^:]+)$/.exec(dataId) ?? [];
  if (!isDigest(revision ?? '') && !looksLikeAppMetadata(content)) return undefined;
  if (!application || !revision) return javaKey;
  return { record: { kind: 'app', application, revision }, olderLayout: DUBBO_GO };
}

/** Java's MD5 or dubbo-go's SHA-512. */
function isDigest(text: string): boolean {
  return /^([0-9a-f]{32}|[0-9a-f]{128})$/i.test(text);
}

function looksLikeAppMetadata(content: string): boolean {
  const value = parseJson(content);
  return isObject(value) && typeof value['app'] === 'string' && ('services' in value || 'revision' in value);
}
