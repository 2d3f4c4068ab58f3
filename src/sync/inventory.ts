import { isIP } from 'node:net';
import { isDocument } from '../dubbo/equality.js';
import { type AppId, type DefinitionId, describeRecord, type RecordId } from '../dubbo/identity.js';
import { isMapping, parseMapping } from '../dubbo/mapping.js';
import type { Listed, Store } from '../stores/contract.js';
import { isObject, type JsonObject, parseJson } from '../support/json.js';
import type { DesiredRecord } from './record.js';

/** A Dubbo record as some writer left it. `entry.olderLayout` says if it is not where Java Dubbo 3 looks. */
export interface FoundRecord extends DesiredRecord {
  readonly state: 'record';
  readonly entry: Listed;
}

/** The key is surely Dubbo's, and the value is no record. */
export interface DamagedRecord {
  readonly state: 'damaged';
  readonly id: RecordId;
  readonly entry: Listed;
  readonly problem: string;
}

/** Someone else's value, or one that says nothing: a blank, an emptied mapping, the filler of a ZooKeeper parent. */
export interface OtherEntry {
  readonly state: 'foreign' | 'empty';
  readonly entry: Listed;
}

export type InventoryItem = FoundRecord | DamagedRecord | OtherEntry;

/** Everything in a center that may be Dubbo's, judged and sorted by key. */
export async function takeInventory(store: Store, onEntry?: () => void): Promise<InventoryItem[]> {
  const items: InventoryItem[] = [];
  for await (const entry of store.list()) {
    items.push(classify(store, entry));
    onEntry?.();
  }
  return items.sort((a, b) => (a.entry.key < b.entry.key ? -1 : 1));
}

export function classify(store: Pick<Store, 'keyOf'>, entry: Listed): InventoryItem {
  const { record: id, value, mappedApplication } = entry;
  if (mappedApplication !== undefined) return { state: 'record', id, names: [mappedApplication], entry };
  // Curator fills the parents that it creates with the writer's address.
  if (value.trim() === '' || isIP(value)) return { state: 'empty', entry };
  if (id.kind === 'mapping') {
    if (!isMapping(value)) return unreadable(entry);
    const names = parseMapping(value);
    return names.length > 0 ? { state: 'record', id, names, entry } : { state: 'empty', entry };
  }

  const document = parseJson(value);
  if (!isDocument(id, document)) return unreadable(entry);
  const stated = id.kind === 'app' ? statedApp(document) : statedDefinition(document, id);
  if (entry.olderLayout !== undefined || belongsAt(store, stated, entry.key)) {
    return { state: 'record', id: stated, value, entry };
  }
  // Where the two disagree, readers go by the key.
  return hasDubboKey(entry) ? { state: 'record', id, value, entry } : { state: 'foreign', entry };
}

/** One record for each identity: the current layout wins over older ones, and a mapping has the names of all. */
export function distinctRecords(items: readonly InventoryItem[]): FoundRecord[] {
  const records = items.filter((item) => item.state === 'record');
  const isOlder = ({ entry }: FoundRecord): number => Number(entry.olderLayout !== undefined);
  const byIdentity = new Map<string, FoundRecord>();
  for (const record of records.sort((a, b) => isOlder(a) - isOlder(b))) {
    const identity = describeRecord(record.id);
    const first = byIdentity.get(identity) ?? record;
    const names = first.names && [...new Set([...first.names, ...(record.names ?? [])])];
    byIdentity.set(identity, names ? { ...first, names } : first);
  }
  return [...byIdentity].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, record]) => record);
}

function statedApp({ app, revision }: JsonObject): AppId {
  return { kind: 'app', application: String(app), revision: String(revision) };
}

function statedDefinition(document: JsonObject, fromKey: DefinitionId): DefinitionId {
  const parameters = fromKey.side === 'consumer' ? document : document['parameters'];
  const stated = (name: string): string | undefined => {
    // Dubbo 2.7.0 and 2.7.1 keep what a service inherits from its provider under `default.`.
    const value = isObject(parameters) ? (parameters[name] ?? parameters[`default.${name}`]) : undefined;
    return typeof value === 'string' && value !== '' ? value : undefined;
  };
  const qualifiers = { version: stated('version'), group: stated('group') };
  const { version, group } = (qualifiers.version ?? qualifiers.group) ? qualifiers : fromKey;
  return {
    kind: 'definition',
    interfaceName: stated('interface') ?? fromKey.interfaceName,
    ...(version && { version }),
    ...(group && { group }),
    side: fromKey.side,
    application: stated('application') ?? fromKey.application,
  };
}

function belongsAt(store: Pick<Store, 'keyOf'>, id: RecordId, key: string): boolean {
  try {
    return store.keyOf(id) === key;
  } catch {
    return false;
  }
}

function unreadable(entry: Listed): InventoryItem {
  const { record: id, value } = entry;
  const isJson = parseJson(value) !== undefined;
  // Dubbo writes no JSON of another shape, so unless the key leaves no doubt, that is somebody's value and not damage.
  const isOthers = id.kind === 'app' && isJson && !(entry.key.includes('/metadata/') && isHash(id.revision));
  if (isOthers || !hasDubboKey(entry)) return { state: 'foreign', entry };
  if (id.kind === 'mapping') return { state: 'damaged', id, entry, problem: 'the value is not a list of names' };
  const problem = isJson ? 'the value is JSON of another shape' : 'the value is not JSON';
  return { state: 'damaged', id, entry, problem };
}

/** On Redis and Nacos, nearly any key or config can be read as an application and a revision. */
function hasDubboKey({ record, key, value }: Listed): boolean {
  switch (record.kind) {
    case 'definition':
      return true;
    case 'mapping':
      return !/\.(ya?ml|properties|json|xml|toml|conf|txt)$/.test(record.interfaceName);
    case 'app': {
      if (value.includes(`"app":${JSON.stringify(record.application)}`) && value.includes('"revision"')) return true;
      // Sessions and caches are keyed by a name and a hash too, so a hash alone proves nothing.
      return (
        isHash(record.revision) && (key.includes('/metadata/') || /^\s*\{\s*"(app|revision|services)"/.test(value))
      );
    }
  }
}

function isHash(revision: string): boolean {
  return /^([0-9a-f]{32}|[0-9a-f]{128})$/i.test(revision);
}
