import { type App, appId, metadataInfo } from '../dubbo/app-metadata.js';
import { type AnyDefinition, definitionId, formatDefinition } from '../dubbo/definition.js';
import type { RecordId } from '../dubbo/identity.js';
import { formatMapping, isMappingName } from '../dubbo/mapping.js';
import { keepStoredTag, mergeDefinition } from '../dubbo/merge.js';
import type { Layout } from '../stores/contract.js';
import { StoreError } from '../stores/errors.js';
import { InputError } from '../support/errors.js';
import { isObject, parseJson, stringifyFlat } from '../support/json.js';

/** A record as someone wants it, in no store in particular. */
export interface DesiredRecord {
  readonly id: RecordId;
  /** The JSON of a definition or of app metadata. */
  readonly value?: string | undefined;
  /** `parameterPolicy: Merge`: `value` is laid over what is stored. */
  readonly merge?: boolean | undefined;
  /** The names wanted in a mapping, which may hold others besides. */
  readonly names?: readonly string[] | undefined;
  /** For the clean-up of a record that is not where Java Dubbo 3 looks, and for its undo. */
  readonly olderLayout?: string | undefined;
}

export function definitionRecord(definition: AnyDefinition): DesiredRecord {
  return { id: definitionId(definition), value: formatDefinition(definition) };
}

export function appRecord(app: App): DesiredRecord {
  const info = metadataInfo(app);
  return { id: appId(info), value: stringifyFlat(info) };
}

export function mappingRecord(interfaceName: string, names: readonly string[]): DesiredRecord {
  const unfit = names.find((name) => !isMappingName(name));
  if (unfit !== undefined) {
    throw new InputError(`a mapping cannot hold the name ${JSON.stringify(unfit)}; remove its spaces and punctuation`);
  }
  return { id: { kind: 'mapping', interfaceName }, names };
}

/** The value that the record has in a store that nobody else writes to. */
export function valueOf(record: DesiredRecord): string {
  return record.value ?? formatMapping(record.names ?? []);
}

/** The value that a definition or app metadata wants its key to hold, given what it holds now. */
export function valueOver({ id, value, merge }: DesiredRecord, stored: string | undefined): string | undefined {
  if (value === undefined) return undefined;
  if (id.kind === 'app') return keepStoredTag(value, stored);
  return merge ? mergeDefinition(id, value, stored) : value;
}

/** The record's key in a store. Throws a `StoreError` when the store cannot hold its name or its size. */
export function locate(store: Layout, record: DesiredRecord): string {
  const { id, olderLayout } = record;
  const key = olderLayout === undefined ? store.keyOf(id) : store.olderKeysOf?.(id).get(olderLayout);
  if (key === undefined)
    throw new StoreError('InvalidKey', `this store cannot hold the record in the layout of ${olderLayout ?? ''}`);
  const bytes = Buffer.byteLength(valueOf(record));
  if (bytes > store.maxValueBytes) {
    throw new StoreError(
      'RecordTooLarge',
      `the record is ${bytes} bytes and this store takes ${store.maxValueBytes}; leave out types or parameters, or split the interface`,
    );
  }
  return key;
}

export function interfacesOf({ id, value = '' }: DesiredRecord): string[] {
  if (id.kind !== 'app') return [id.interfaceName];
  const document = parseJson(value);
  const services = isObject(document) && isObject(document['services']) ? Object.values(document['services']) : [];
  const names = services.map((service) => (isObject(service) ? service['name'] : undefined));
  return [...new Set(names.filter((name) => typeof name === 'string'))];
}
