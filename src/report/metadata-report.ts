import { appMetadataSpec } from '../api/app-metadata.js';
import { applicationName, interfaceName } from '../api/fields.js';
import { parseSpec } from '../api/parse.js';
import { serviceDefinitionSpec } from '../api/service-definition.js';
import { parseAddress } from '../dubbo/address.js';
import { type App, type MetadataInfo, metadataInfo } from '../dubbo/app-metadata.js';
import type { AnyDefinition, Definition } from '../dubbo/definition.js';
import { isRecord } from '../dubbo/equality.js';
import type { MappingId } from '../dubbo/identity.js';
import { isMapping, parseMapping } from '../dubbo/mapping.js';
import type { Store } from '../stores/contract.js';
import { createStore } from '../stores/schemes.js';
import { messageOf } from '../support/errors.js';
import { silentLogger } from '../support/log.js';
import { appRecord, type DesiredRecord, definitionRecord, mappingRecord } from '../sync/record.js';
import { type MappingListener, MappingWatch } from './mapping-watch.js';
import { type MetadataReportOptions, syncSettingsOf } from './options.js';
import { ReportError, Writes } from './writes.js';

export type ProviderDefinition = Omit<Definition, 'side'>;
export type ConsumerDefinition = Pick<Definition, 'interfaceName' | 'version' | 'group' | 'application' | 'parameters'>;

/**
 * Lets a Node service report its own metadata, as a Java service does. It connects on first use, and until `close` it
 * repairs what it has stored. Arguments are held to the rules of the manifests, so no name can leave its key.
 */
export class MetadataReport {
  readonly #options: MetadataReportOptions;
  readonly #store: Store;
  readonly #writes: Writes;
  readonly #mappings: MappingWatch;
  readonly #pending = new Set<Promise<void>>();
  /** By application: settles when its latest app metadata is stored, or cannot be. */
  readonly #published = new Map<string, Promise<unknown>>();
  #closing: Promise<void> | undefined;

  constructor(options: MetadataReportOptions) {
    const settings = syncSettingsOf(options);
    this.#options = options;
    this.#store = createStore(parseAddress(options.address, options), {
      log: options.log ?? silentLogger,
      onUp: () => {
        this.#writes.resync();
        this.#mappings.resync();
      },
    });
    this.#writes = new Writes(this.#store, settings);
    this.#mappings = new MappingWatch(this.#store, {
      read: (key) => this.#readNames(key),
      retryPeriodMs: settings.retryPeriodMs,
      onError: (error) => this.#onError(error),
    });
  }

  async storeProviderMetadata(definition: Omit<AnyDefinition, 'side'>): Promise<void> {
    const spec = parseSpec(serviceDefinitionSpec, { ...definition, side: 'provider' }, 'definition');
    await this.#report(this.#write(definitionRecord(spec)));
  }

  async storeConsumerMetadata(definition: ConsumerDefinition): Promise<void> {
    const spec = parseSpec(serviceDefinitionSpec, { ...definition, side: 'consumer' }, 'definition');
    await this.#report(this.#write(definitionRecord(spec)));
  }

  /** Resolves to the revision, which the application's instances have to advertise. */
  async publishAppMetadata(app: App): Promise<string> {
    const spec = parseSpec(appMetadataSpec, app, 'app');
    const written = this.#write(appRecord(spec));
    this.#published.set(spec.application, Promise.allSettled([written]));
    await this.#report(written);
    return metadataInfo(spec).revision;
  }

  async getAppMetadata(application: string, revision: string): Promise<MetadataInfo | undefined> {
    parseSpec(appMetadataSpec, { application, revision, services: [] }, 'app');
    const id = { kind: 'app', application, revision } as const;
    const stored = await this.#store.read(this.#store.keyOf(id));
    // Some of Dubbo's JSON libraries leave out an empty member.
    return stored && isRecord(id, stored.value)
      ? ({ services: {}, ...JSON.parse(stored.value) } as MetadataInfo)
      : undefined;
  }

  /** Adds the name beside those of other writers, after any app metadata of the application that is still queued. */
  async registerServiceAppMapping(service: string, application: string): Promise<void> {
    const name = parseSpec(applicationName, application, 'application');
    const record = mappingRecord(mappingId(service).interfaceName, [name]);
    await this.#report(this.#write(record, this.#published.get(name)));
  }

  async getServiceAppMapping(service: string): Promise<string[]> {
    return this.#readNames(this.#store.keyOf(mappingId(service)));
  }

  /** Calls the listener with the current names, then with each new set. Returns the function that stops it. */
  watchServiceAppMapping(service: string, listener: MappingListener): () => void {
    this.#checkOpen();
    return this.#mappings.add(this.#store.keyOf(mappingId(service)), listener);
  }

  /** Resolves when every write in hand is stored, and rejects if one of them fails. */
  async flush(): Promise<void> {
    await Promise.all(this.#pending);
  }

  /** Gives each write in hand one attempt, then disconnects. The records stay in the center. */
  close(): Promise<void> {
    return (this.#closing ??= this.#shutDown());
  }

  async #shutDown(): Promise<void> {
    this.#writes.losePatience();
    await Promise.allSettled(this.#pending);
    await Promise.all([this.#writes.stop(), this.#mappings.stop(), this.#store.close()]);
  }

  #write(record: DesiredRecord, after?: Promise<unknown>): Promise<void> {
    this.#checkOpen();
    const store = this.#writes.prepare(record);
    const written = after ? after.then(store) : store();
    const forget = (): void => void this.#pending.delete(written);
    this.#pending.add(written);
    written.then(forget, forget);
    return written;
  }

  async #report(written: Promise<void>): Promise<void> {
    if (this.#options.syncReport) await written;
    else written.catch((error: unknown) => this.#onError(error));
  }

  async #readNames(key: string): Promise<string[]> {
    const { value = '' } = (await this.#store.read(key)) ?? {};
    return isMapping(value) ? parseMapping(value) : [];
  }

  #checkOpen(): void {
    if (this.#closing) throw new ReportError('Closed', 'this MetadataReport is closed; create another');
  }

  #onError(thrown: unknown): void {
    const error = thrown instanceof Error ? thrown : new Error(messageOf(thrown));
    if (this.#options.onError) this.#options.onError(error);
    else process.emitWarning(error);
  }
}

function mappingId(service: string): MappingId {
  return { kind: 'mapping', interfaceName: parseSpec(interfaceName, service, 'interfaceName') };
}
