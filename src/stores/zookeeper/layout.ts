import type { AppId, DefinitionId, RecordId, Side } from '../../dubbo/identity.js';
import type { Listed } from '../contract.js';
import { StoreError } from '../errors.js';

/** The server drops the whole connection on a request of 1 MiB, and the path and the ACL count too. */
export const MAX_VALUE_BYTES = 1_000_000;
export type KeyReading = Pick<Listed, 'record' | 'olderLayout' | 'mappedApplication'>;

const MAX_PATH_BYTES = 4096;
/** What the server refuses in a path. Surrogates, and so emoji, are among them. */
const REFUSED_CHARACTER = /[\p{Cc}\uD800-\uF8FF\uFFF0-\u{10FFFF}]/u;
/** An MD5, a SHA-512 or a decimal checksum. */
const COMPUTED_REVISION = /^[0-9a-f]{6,}$/i;
const DUBBO_GO = 'dubbo-go 3.3';
const IN_CHILD = 'Dubbo 2.7.0';

/** The `group` option as a path prefix: `/dubbo`, or nothing for a group of `/`. */
export function rootPath(group: string): string {
  const segments = group.split('/').filter(Boolean);
  if (!segments.every(isNodeName)) {
    throw new StoreError('InvalidCenter', 'group must be a ZooKeeper path, such as dubbo or teams/shop');
  }
  return segments.map((segment) => `/${segment}`).join('');
}

export function isNodeName(text: string): boolean {
  return !/^\.{0,2}$|\//.test(text) && !REFUSED_CHARACTER.test(text);
}

export function checkPath(path: string): void {
  if (!path.startsWith('/') || /\/\.{0,2}(\/|$)/.test(path) || REFUSED_CHARACTER.test(path)) {
    throw invalid(
      `${JSON.stringify(path)} is not a path; leave out control characters, emoji and empty or dot segments`,
    );
  }
  if (Buffer.byteLength(path) > MAX_PATH_BYTES)
    throw invalid(`a path is over ${MAX_PATH_BYTES} bytes; shorten the names`);
}

/** Where Java Dubbo 3 keeps a record. */
export function pathOf(root: string, record: RecordId): string {
  const path = `${root}/${belowRoot(record)}`;
  checkPath(path);
  return path;
}

/** By the name of the layout. */
export function olderPathsOf(root: string, record: RecordId): Map<string, string> {
  const path = pathOf(root, record);
  if (record.kind === 'definition') return new Map([[IN_CHILD, `${path}/service.data`]]);
  const isGo = record.kind === 'app' && !['metadata', 'mapping', 'config'].includes(record.application);
  return new Map(isGo ? [[DUBBO_GO, `${root}/${record.application}/${record.revision}`]] : []);
}

function belowRoot(record: RecordId): string {
  switch (record.kind) {
    case 'definition':
      return definitionPath(record);
    case 'app':
      return appPath(record);
    case 'mapping':
      return `mapping/${oneSegment('interface', record.interfaceName)}`;
  }
}

function definitionPath({ interfaceName, version = '', group = '', side, application }: DefinitionId): string {
  const name = interfaceName === '*' ? '' : formEncode(oneSegment('interface', interfaceName));
  const parent = joinAsDubbo(['metadata', name, version, group, side]);
  const slashed = [version, group].filter((text) => text.includes('/'));
  // After a side comes an application, and anything deeper would lie below that application's record.
  if (slashed.some((text) => text.split(/[/?]/).some(isSide)) || (isSide(version) && group && group !== version)) {
    throw invalid('"provider" or "consumer" in this version or group would put the record below another; rename it');
  }
  return `${parent}/${oneSegment('application', application)}`;
}

function appPath({ application, revision }: AppId): string {
  const path = joinAsDubbo(['metadata', oneSegment('application', application), oneSegment('revision', revision)]);
  if (path === 'metadata') throw invalid('the application and the revision cannot both be "metadata"; rename one');
  return path;
}

/** Dubbo drops empty and repeated items, and everything from a question mark on. */
function joinAsDubbo(items: string[]): string {
  return [...new Set(items)].filter(Boolean).join('/').replace(/\?.*/s, '');
}

function oneSegment(field: string, text: string): string {
  if (text === '' || /[/?]|\p{Surrogate}/u.test(text)) {
    throw invalid(`the ${field} must be well-formed text, not empty, and without "/" or "?"`);
  }
  return text;
}

/** Java's URLEncoder. */
export function formEncode(text: string): string {
  return new URLSearchParams({ '': text }).toString().slice(1);
}

export function formDecode(text: string): string {
  return new URLSearchParams(`=${text.replaceAll('&', '%26')}`).get('') ?? '';
}

function isSide(text: string | undefined): text is Side {
  return text === 'provider' || text === 'consumer';
}

function invalid(problem: string): StoreError {
  return new StoreError('InvalidKey', `on ZooKeeper, ${problem}`);
}

/** The record that a path would hold, in the present layout or an older one. */
export function readPath(root: string, path: string): KeyReading | undefined {
  if (!path.startsWith(`${root}/`)) return undefined;
  const [top = '', ...rest] = path.slice(root.length + 1).split('/');
  if (top === 'metadata') return readMetadataPath(rest);
  if (top === 'mapping') return readMappingPath(rest, 'Dubbo 2.7.9');
  if (top === 'config') {
    return rest[0] === 'mapping' && rest.length === 3 ? readMappingPath(rest.slice(1), 'Dubbo 2.7.5') : undefined;
  }
  const [revision = ''] = rest;
  if (rest.length > 1 || !COMPUTED_REVISION.test(revision)) return undefined;
  return { record: { kind: 'app', application: top, revision }, olderLayout: DUBBO_GO };
}

/** Whether records can lie below a path. It keeps a listing out of the registry and the config center. */
export function mayHoldRecords(root: string, path: string): boolean {
  const [, top, second, ...deeper] = path.slice(root.length).split('/');
  if (top === 'metadata' || second === undefined) return true;
  return top === 'mapping' ? deeper.length === 0 : top === 'config' && second === 'mapping' && deeper.length < 2;
}

function readMappingPath(
  [interfaceName, application, ...deeper]: string[],
  olderLayout: string,
): KeyReading | undefined {
  if (interfaceName === undefined || deeper.length > 0) return undefined;
  const record = { kind: 'mapping', interfaceName } as const;
  return application === undefined ? { record } : { record, olderLayout, mappedApplication: application };
}

function readMetadataPath(segments: string[]): KeyReading | undefined {
  const [first, second] = segments;
  if (first === undefined) return undefined;
  if (second === undefined) return { record: { kind: 'app', application: 'metadata', revision: first } };
  if (segments.length === 2 && (!isSide(first) || COMPUTED_REVISION.test(second))) {
    return { record: { kind: 'app', application: first, revision: second } };
  }
  const record = readDefinitionPath(segments);
  if (record) {
    return record.version && record.version === record.group
      ? { record, olderLayout: 'Dubbo 2.7 to 3.0.2' }
      : { record };
  }
  const inChild = segments.at(-1) === 'service.data' ? readDefinitionPath(segments.slice(0, -1)) : undefined;
  return inChild && { record: inChild, olderLayout: IN_CHILD };
}

function readDefinitionPath(segments: string[]): DefinitionId | undefined {
  const [side, application] = segments.slice(-2);
  if (!isSide(side) || application === undefined) return undefined;
  const [name = '*', version, ...group] = segments.slice(0, -2);
  const qualifiers = { ...(version && { version }), ...(group.length > 0 && { group: group.join('/') }) };
  return { kind: 'definition', interfaceName: formDecode(name), ...qualifiers, side, application };
}
