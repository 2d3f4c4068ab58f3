import { type Address, rootOf } from '../../dubbo/address.js';
import type { RecordId } from '../../dubbo/identity.js';
import type { Listed, Store, StoreContext, StoreWarning, Stored } from '../contract.js';
import { Reconnector } from '../reconnector.js';
import type { SessionScope } from '../session-scope.js';
import { checkSize } from '../size.js';
import { ChangeFeed, sweeper } from './changes.js';
import { nameOf } from './connection.js';
import { EvictionGuard } from './eviction-guard.js';
import { FalseAlarms } from './false-alarms.js';
import { MAX_VALUE_BYTES, RedisLayout } from './layout.js';
import { listRecords } from './listing.js';
import { evictionWarning, parseMemory } from './memory.js';
import { type Reader, storedOf } from './reader.js';
import { explain, Refusal } from './refusal.js';
import { openSession, type Session } from './session.js';
import { type RedisSettings, type Server, settingsOf } from './settings.js';

const TRACK_AGAIN_AFTER_MS = 300_000;

export class RedisStore implements Store {
  readonly maxValueBytes = MAX_VALUE_BYTES;
  readonly #settings: RedisSettings;
  readonly #context: StoreContext;
  readonly #layout: RedisLayout;
  readonly #reconnector: Reconnector<Session>;
  readonly #feed = new ChangeFeed();
  readonly #falseAlarms = new FalseAlarms(() =>
    this.#warnOfPolling(
      'Redis keeps reporting records that have not changed, so those are polled; if this lasts, raise tracking-table-max-keys',
    ),
  );
  readonly #evictions = new EvictionGuard();
  #trackingRefused = false;

  readonly #sweepMappings = sweeper(
    () => this.#feed.watchedKeys().filter((key) => this.#isMapping(key)),
    (keys) => this.#compareMappings(keys),
  );
  readonly #poll = sweeper(
    () => this.#feed.watchedKeys().filter((key) => this.#trackingRefused || this.#falseAlarms.isPolled(key)),
    (keys) => Promise.allSettled(keys.map((key) => this.read(key))),
  );

  constructor(address: Address, context: StoreContext) {
    this.#settings = settingsOf(address);
    this.#context = context;
    this.#layout = new RedisLayout(rootOf(address), this.#settings.clustered);
    const routes = this.#settings.servers.map((server) => ({
      server: nameOf(server),
      open: (scope: SessionScope) => this.#open(server, scope),
    }));
    this.#reconnector = new Reconnector(routes, this.#settings.login.timeoutMs, context);
  }

  keyOf(record: RecordId): string {
    return this.#layout.keyOf(record);
  }

  async connect(): Promise<void> {
    await this.#reconnector.session();
  }

  async read(key: string): Promise<Stored | undefined> {
    try {
      const reader = await this.#reader(this.#feed.isWatched(key) && !this.#falseAlarms.isPolled(key));
      const stored = await reader.read(key);
      this.#saw(key, stored);
      return stored;
    } catch (error) {
      if (error instanceof Refusal) this.#feed.saw(key, error.message);
      throw explain(error, key);
    }
  }

  async write(key: string, value: string, expected: Stored | undefined): Promise<boolean> {
    checkSize(Buffer.byteLength(value), this.maxValueBytes, 'Redis');
    return this.#change(key, value, expected);
  }

  remove(key: string, expected: Stored): Promise<boolean> {
    return this.#change(key, undefined, expected);
  }

  async *list(): AsyncIterable<Listed> {
    yield* listRecords(await this.#reconnector.session(), this.#layout);
  }

  watch(key: string, onChange: () => void): () => void {
    const stop = this.#feed.watch(key, onChange);
    return () => {
      stop();
      if (!this.#feed.isWatched(key)) this.#evictions.forget(key);
    };
  }

  async warnings(): Promise<StoreWarning[]> {
    const { topology } = await this.#reconnector.session();
    const replies = await Promise.all(topology.masters.map((master) => master.ask(['INFO'])));
    const evicting = replies.map((info = '') => parseMemory(info)).find((memory) => memory.evictsRecords);
    return evicting ? [evictionWarning(evicting)] : [];
  }

  close(): Promise<void> {
    return this.#reconnector.close();
  }

  async #reader(tracked: boolean): Promise<Reader> {
    const session = await this.#reconnector.session();
    return (tracked ? await session.trackedReader() : undefined) ?? session.reader;
  }

  async #change(key: string, value: string | undefined, expected: Stored | undefined): Promise<boolean> {
    try {
      const session = await this.#reconnector.session();
      if (!expected) await this.#evictions.permit(key, () => session.memory(key));
      if (!(await session.writer.change(key, value, expected))) return false;
    } catch (error) {
      throw explain(error, key);
    }
    if (value === undefined) this.#evictions.forget(key);
    if (this.#feed.isWatched(key)) this.#saw(key, value === undefined ? undefined : storedOf(value));
    return true;
  }

  #saw(key: string, stored: Stored | undefined): void {
    if (!this.#feed.isWatched(key)) return;
    this.#evictions.saw(key, stored?.value);
    // A provider that writes the same text again may have added an expiry.
    const version = stored?.expiresInMs === undefined ? stored?.ticket : `${stored.ticket}, expiring`;
    if (this.#feed.saw(key, this.#isMapping(key) ? stored?.value : version)) this.#falseAlarms.changed(key);
  }

  async #compareMappings(keys: string[]): Promise<void> {
    const reading = this.#reader(true).then((reader) => reader.readMappings(keys));
    const values = await reading.catch(() => undefined);
    for (const [index, key] of keys.entries()) {
      if (values) this.#feed.saw(key, values[index]);
      else this.#feed.mayHaveChanged(key);
    }
  }

  #isMapping(key: string): boolean {
    return this.#layout.fieldOf(key) !== undefined;
  }

  async #open(server: Server, scope: SessionScope): Promise<Session> {
    this.#trackingRefused = false;
    const session = await openSession(server, scope, {
      settings: this.#settings,
      layout: this.#layout,
      onInvalidated: (keys) => this.#invalidate(keys),
      onTrackingRefused: () => {
        this.#trackingRefused = true;
        this.#warnOfPolling('Redis refuses client tracking, so drift is found by polling');
      },
    });
    // A server that takes no further connection is then down, rather than up and lost again at each read.
    if (this.#feed.watchedKeys().length > 0) await session.trackedReader();
    scope.every(this.#settings.pollPeriodMs, this.#poll);
    scope.every(TRACK_AGAIN_AFTER_MS, () => {
      for (const key of this.#falseAlarms.reset()) this.#feed.mayHaveChanged(key);
    });
    this.#feed.forget();
    return session;
  }

  #warnOfPolling(message: string): void {
    this.#context.log.warn({ pollPeriodMs: this.#settings.pollPeriodMs }, message);
  }

  #invalidate(keys: string[] | null): void {
    if (!keys) {
      this.#feed.forget();
      this.#context.onUp();
    }
    for (const key of keys ?? []) {
      if (key === this.#layout.hash) {
        this.#sweepMappings();
      } else {
        this.#falseAlarms.reported(key);
        this.#feed.mayHaveChanged(key);
      }
    }
  }
}
