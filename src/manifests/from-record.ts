import { createHash } from 'node:crypto';
import { API_VERSION } from '../api/group.js';
import type { RecordKind } from '../api/kinds.js';
import { parseSpec } from '../api/parse.js';
import { serviceDefinitionSpec } from '../api/service-definition.js';
import { canonicalNameOf, definitionDocument, methodList } from '../dubbo/definition.js';
import { sameHeader, sameRecord } from '../dubbo/equality.js';
import { type AppId, type DefinitionId, describeRecord, type RecordId } from '../dubbo/identity.js';
import { isPerProcessParameter } from '../dubbo/parameters.js';
import { hasTypeReferences, nestedTypesOf } from '../dubbo/types.js';
import {
  asList,
  asObject,
  isObject,
  type JsonObject,
  objectOf,
  parseJson,
  pick,
  sortMembers,
  withoutEmpty,
} from '../support/json.js';
import { type DesiredRecord, valueOf } from '../sync/record.js';
import { declare } from './declaration.js';

export interface RecordManifest {
  readonly apiVersion: string;
  readonly kind: RecordKind;
  readonly metadata: { readonly name: string; readonly namespace?: string | undefined };
  readonly spec: JsonObject;
}

const KIND_OF = {
  definition: 'ServiceDefinition',
  app: 'AppMetadata',
  mapping: 'ServiceNameMapping',
} as const satisfies Record<RecordId['kind'], RecordKind>;

const MAX_NAME_LENGTH = 63;

/**
 * The manifest that declares a stored record, with `deletionPolicy: Retain` and without what is derived or differs from
 * process to process. Equal records give equal manifests, unless their types refer to each other by position.
 * Throws an `InputError` when the API cannot express the record.
 */
export function manifestOf(record: DesiredRecord, namespace?: string): RecordManifest {
  return convertRecord(record, namespace).manifest;
}

interface Conversion {
  readonly manifest: RecordManifest;
  /** Whether the manifest of a definition or of app metadata declares what is stored, so that applying it changes nothing. */
  readonly isFaithful: () => boolean;
}

export function convertRecord(record: DesiredRecord, namespace?: string): Conversion {
  const { id, value = '' } = record;
  const kind = KIND_OF[id.kind];
  const document = record.names ? {} : asObject(parseJson(value));
  const spec = { ...specOf(record, document), deletionPolicy: 'Retain' };
  const metadata = { name: nameOf(id), ...(namespace && { namespace }) };
  const manifest = { apiVersion: API_VERSION, kind, metadata, spec };
  if (id.kind !== 'definition' || id.side !== 'provider') {
    const declared = valueOf(declare(kind, spec).record);
    return { manifest, isFaithful: () => sameRecord(id, value, declared) };
  }

  // As `declare`, without the text: a provider's is long, and seldom needed here.
  const declared = definitionDocument(parseSpec(serviceDefinitionSpec, spec));
  const isFaithful = (): boolean =>
    hasPlainTypes(document) ? sameHeader(document, declared) : sameRecord(id, value, JSON.stringify(declared));
  return { manifest, isFaithful };
}

/** A spec repeats methods and such types exactly, and comparing them all the same would double the time of an import. */
function hasPlainTypes({ types }: JsonObject): boolean {
  return asList(types).every((type) => nestedTypesOf(type).length === 0 && !Object.hasOwn(asObject(type), '__proto__'));
}

/** Readable, and unique by a hash of the identity: no other record's coming or going changes it. */
export function nameOf(id: RecordId): string {
  const hash = createHash('sha256').update(describeRecord(id)).digest('hex').slice(0, 8);
  const words = wordsOf(id)
    .join(' ')
    .replace(/([a-z0-9])([A-Z])/g, '$1 $2');
  const slug = (words.toLowerCase().match(/[a-z0-9]+/g) ?? []).join('-');
  return [slug.slice(0, MAX_NAME_LENGTH - hash.length - 1).replace(/-$/, ''), hash].filter(Boolean).join('-');
}

function wordsOf(id: RecordId): string[] {
  if (id.kind === 'app') return [id.application];
  const simpleName = id.interfaceName.slice(id.interfaceName.lastIndexOf('.') + 1);
  return id.kind === 'mapping' ? [simpleName] : [id.application, simpleName, id.side];
}

function specOf({ id, names = [] }: DesiredRecord, document: JsonObject): JsonObject {
  if (id.kind === 'mapping') return { interfaceName: id.interfaceName, applicationNames: names.toSorted() };
  return id.kind === 'app' ? appSpec(id, document) : definitionSpec(id, document);
}

function appSpec({ application, revision }: AppId, document: JsonObject): JsonObject {
  const services = Object.values(sortMembers(asObject(document['services']))).map((service) => {
    const { name, version, group, protocol, port, path, params } = asObject(service);
    return withoutEmpty({
      name,
      version,
      group,
      protocol,
      // Java writes -1 for no port, and Go 0.
      port: typeof port === 'number' && port <= 0 ? undefined : port,
      path: path === name ? undefined : path,
      params: lastingParameters(params),
    });
  });
  const { id: computed } = declare('AppMetadata', { application, services }).record;
  const follows = computed.kind === 'app' && computed.revision === revision;
  return { application, ...withoutEmpty({ revision: follows ? undefined : revision, tag: document['tag'] }), services };
}

function definitionSpec(id: DefinitionId, document: JsonObject): JsonObject {
  const { interfaceName, version, group, side, application } = id;
  const identity = { interfaceName, version, group, side: side === 'provider' ? undefined : side, application };
  const implied = { side, interface: interfaceName, application, version, group };
  if (side === 'consumer') return withoutEmpty({ ...identity, parameters: lastingParameters(document, implied) });

  const { parameters, canonicalName, codeSource, annotations } = document;
  const methods = asList(document['methods']).map(methodSpec);
  const types = asList(document['types']).map(typeSpec);
  const methodNames = methodList(methods.map((method) => String(method['name'])));
  return withoutEmpty({
    ...identity,
    parameters: lastingParameters(parameters, { ...implied, methods: methodNames }),
    canonicalName: canonicalName === canonicalNameOf(interfaceName) ? undefined : canonicalName,
    codeSource,
    annotations,
    methods: inOrder(methods),
    types: hasTypeReferences(types) ? types : inOrder(types),
  });
}

function methodSpec(method: unknown): JsonObject {
  const { name, parameterTypes, returnType, annotations } = asObject(method);
  return withoutEmpty({ name, parameterTypes, returnType, annotations });
}

function typeSpec(type: unknown): unknown {
  if (!isObject(type)) return type;
  const fields = withoutEmpty(asObject(type['properties']));
  const items = asList(type['items']).map(typeSpec);
  const properties = objectOf(Object.keys(fields).sort(), (field) => typeSpec(fields[field]));
  const others = Object.keys(type).filter((name) => name !== 'type');
  const member = (name: string): unknown =>
    name === 'items' ? items : name === 'properties' ? properties : type[name];
  return withoutEmpty(objectOf(['type', ...others.sort()], member));
}

/** `implied` are those that the spec's own fields bring back. */
function lastingParameters(parameters: unknown, implied: Record<string, string | undefined> = {}): JsonObject {
  const given = { ...asObject(parameters) };
  // Java lists methods in an order that changes from run to run. In app metadata the revision depends on it.
  if ('side' in implied && typeof given['methods'] === 'string')
    given['methods'] = methodList(given['methods'].split(','));
  const lasts = (name: string): boolean =>
    given[name] !== null && !isPerProcessParameter(name) && implied[name] !== given[name];
  return pick(given, Object.keys(given).filter(lasts).sort());
}

function inOrder(items: readonly unknown[]): unknown[] {
  const keyed = items.map((item) => ({ item, text: JSON.stringify(item) }));
  return keyed.sort((a, b) => (a.text < b.text ? -1 : 1)).map(({ item }) => item);
}
