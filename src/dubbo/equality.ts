import { isDeepStrictEqual } from 'node:util';
import {
  asList,
  asObject,
  isObject,
  type JsonObject,
  nestsDeeperThan,
  parseJson,
  pick,
  sortMembers,
  withoutEmpty,
} from '../support/json.js';
import { MAX_NESTING, methodList } from './definition.js';
import type { RecordId } from './identity.js';
import { isMapping, parseMapping } from './mapping.js';
import { isPerProcessParameter } from './parameters.js';
import { flattenTypes } from './types.js';

/** Whether a stored value is a Dubbo record of this identity's kind, whatever it says. */
export function isRecord(id: RecordId, value: string): boolean {
  return id.kind === 'mapping' ? isMapping(value) : parseDocument(id, value) !== undefined;
}

/** Whether two values mean the same to Dubbo, whichever JSON library and whichever process wrote them. */
export function sameRecord(id: RecordId, a: string, b: string): boolean {
  if (a === b) return true;
  const essence = normalizeRecord(id, a);
  return essence !== undefined && isDeepStrictEqual(essence, normalizeRecord(id, b));
}

/** Whether two definitions of a provider mean the same, if their methods and types do. */
export function sameHeader(a: JsonObject, b: JsonObject): boolean {
  return isDeepStrictEqual(normalizeHeader(a), normalizeHeader(b));
}

/**
 * What a record says, without what is not drift: order, empty and derived members, per-process parameters.
 * Undefined when the value is not a record of this kind.
 */
export function normalizeRecord(id: RecordId, value: string): unknown {
  if (id.kind === 'mapping') return isMapping(value) ? parseMapping(value).sort() : undefined;
  const document = parseDocument(id, value);
  if (!document) return undefined;
  if (id.kind === 'app') return normalizeApp(document);
  return id.side === 'consumer' ? normalizeParameters(document) : normalizeProvider(document);
}

type DocumentId = Exclude<RecordId, { kind: 'mapping' }>;

function parseDocument(id: DocumentId, value: string): JsonObject | undefined {
  const json = parseJson(value);
  return isDocument(id, json) ? json : undefined;
}

/** `isRecord` for a value that is parsed already. */
export function isDocument(id: DocumentId, json: unknown): json is JsonObject {
  if (!isObject(json) || nestsDeeperThan(json, MAX_NESTING)) return false;
  if (id.kind === 'app') return looksLikeApp(json);
  if (id.side === 'consumer') return json['side'] === 'consumer' || typeof json['interface'] === 'string';
  return typeof json['canonicalName'] === 'string' || 'interface' in asObject(json['parameters']);
}

/** All that Java and dubbo-go write. */
const APP_MEMBERS = ['app', 'revision', 'services', 'tag', 'lastUpdatedTime'];

/**
 * An application's own config may well have `app`, `revision` and `services`. Since some JSON libraries add derived
 * members to Dubbo's, one with other members counts if its services are Dubbo's.
 */
function looksLikeApp(json: JsonObject): boolean {
  const { app, revision, services = {} } = json;
  if (typeof app !== 'string' || typeof revision !== 'string' || !isObject(services)) return false;
  const listed = Object.values(services).map(asObject);
  const areDubbos = listed.length > 0 && listed.every(({ name, protocol }) => Boolean(name) && Boolean(protocol));
  return areDubbos || hasOnlyAppMembers(json);
}

/** Whether nothing in a value can be anybody else's, as is asked before it is removed unbidden. */
export function isWhollyAppMetadata(value: string): boolean {
  const json = parseJson(value);
  return isObject(json) && isObject(json['services']) && hasOnlyAppMembers(json);
}

function hasOnlyAppMembers(json: JsonObject): boolean {
  return Object.keys(json).every((member) => APP_MEMBERS.includes(member));
}

function normalizeApp({ app, revision, tag, services }: JsonObject): unknown {
  const entries = Object.entries(asObject(services)).map(([key, service]): [string, unknown] => {
    const { name, group, version, protocol, path, port, params } = asObject(service);
    const members = canonical({ name, group, version, protocol, path, port: port === -1 ? undefined : port });
    // Here absent is not the same as empty: a consumer fails on a service with no `params`.
    return [key, { ...members, ...(isObject(params) && { params: normalizeParameters(params) }) }];
  });
  return { app, revision, ...withoutEmpty({ tag }), services: Object.fromEntries(entries) };
}

function normalizeProvider(document: JsonObject): unknown {
  return canonical({
    ...normalizeHeader(document),
    methods: asSet(asList(document['methods']).map(normalizeMethod)),
    types: asSet(flattenTypes(asList(document['types'])).map(normalizeType)),
  });
}

function normalizeHeader({ parameters, canonicalName, codeSource, annotations, methods }: JsonObject): JsonObject {
  const given = asObject(parameters);
  const derived = (): string => methodList(asList(methods).map((method) => String(asObject(method)['name'])));
  return withoutEmpty({
    parameters: normalizeParameters('methods' in given ? given : { methods: derived(), ...given }),
    canonicalName,
    codeSource,
    annotations: asSet(annotations),
  });
}

function normalizeMethod(method: unknown): unknown {
  const { name, parameterTypes, returnType, annotations } = asObject(method);
  return canonical({ name, parameterTypes, returnType, annotations: asSet(annotations) });
}

function normalizeType(type: unknown): unknown {
  if (!isObject(type)) return type;
  return canonical({
    ...type,
    // Gson writes `enum` and fastjson `enums`.
    enum: undefined,
    enums: [...asList(type['enum']), ...asList(type['enums'])],
    typeBuilderName: undefined,
    properties: canonical(asObject(type['properties'])),
  });
}

function normalizeParameters(parameters: JsonObject): JsonObject {
  const names = Object.keys(parameters).filter((name) => !isPerProcessParameter(name));
  const lasting = pick(parameters, names);
  if (typeof lasting['methods'] === 'string') lasting['methods'] = methodList(lasting['methods'].split(','));
  return canonical(lasting);
}

/** Sorted too, so that equal objects give equal text. */
function canonical(object: JsonObject): JsonObject {
  return sortMembers(withoutEmpty(object));
}

function asSet(list: unknown): unknown[] {
  const byText = new Map(asList(list).map((item) => [JSON.stringify(isObject(item) ? canonical(item) : item), item]));
  return [...byText.keys()].sort().map((text) => byText.get(text));
}
