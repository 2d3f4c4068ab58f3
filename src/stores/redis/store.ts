import { type Address, rootOf } from '../../dubbo/address.js';
import type { RecordId } from '../../dubbo/identity.js';
import type { Listed, Store, StoreContext, Stored } from '../contract.js';
import { Reconnector } from '../reconnector.js';
import type { SessionScope } from '../session-scope.js';
import { checkSize } from '../size.js';
import { ChangeFeed, sweeper } from './changes.js';
import { openCluster } from './cluster.js';
import { nameOf } from './connection.js';
import { RedisLayout } from './layout.js';
import { listRecords } from './listing.js';
import { Records } from './records.js';
import { explain, Refusal } from './refusal.js';
import { type RedisSettings, type Server, settingsOf } from './settings.js';
import { openStandalone, openThroughSentinel, type Topology } from './topology.js';
import { track } from './tracking.js';

export class RedisStore implements Store {
  /** Redis takes more, but stalls every other client while it handles it. */
  readonly maxValueBytes = 10 * 2 ** 20;
  readonly #settings: RedisSettings;
  readonly #context: StoreContext;
  readonly #layout: RedisLayout;
  readonly #reconnector: Reconnector<Records>;
  readonly #feed = new ChangeFeed();
  #polling = false;

  readonly #sweepMappings = sweeper(
    () => this.#feed.watchedKeys().filter((key) => this.#isMapping(key)),
    (keys) => this.#compareMappings(keys),
  );
  readonly #sweepAll = sweeper(
    () => this.#feed.watchedKeys(),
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
      const stored = await (await this.#reconnector.session()).read(key);
      this.#saw(key, stored?.value);
      return stored;
    } catch (error) {
      if (error instanceof Refusal) this.#saw(key, error.message);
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
    return this.#feed.watch(key, onChange);
  }

  close(): Promise<void> {
    return this.#reconnector.close();
  }

  async #change(key: string, value: string | undefined, expected: Stored | undefined): Promise<boolean> {
    try {
      if (!(await (await this.#reconnector.session()).change(key, value, expected))) return false;
    } catch (error) {
      throw explain(error, key);
    }
    this.#saw(key, value);
    return true;
  }

  /** A tracked string needs no comparing. So our own write of one goes unannounced, which halves a restore's traffic. */
  #saw(key: string, value: string | undefined): void {
    if (this.#polling || this.#isMapping(key)) this.#feed.saw(key, value);
  }

  async #compareMappings(keys: string[]): Promise<void> {
    const peeking = this.#reconnector.session().then((records) => records.peek(keys));
    const values = await peeking.catch(() => undefined);
    for (const [index, key] of keys.entries()) {
      if (values) this.#feed.saw(key, values[index]);
      else this.#feed.changed(key);
    }
  }

  #isMapping(key: string): boolean {
    return this.#layout.fieldOf(key) !== undefined;
  }

  async #open(server: Server, scope: SessionScope): Promise<Records> {
    const { login, pollPeriodMs } = this.#settings;
    const topology = await this.#openTopology(server, scope);
    const tracking = topology.masters.map((master) => track(master, login, scope, (keys) => this.#invalidate(keys)));
    this.#polling = (await Promise.all(tracking)).includes(false);
    if (this.#polling) {
      this.#context.log.warn({ pollPeriodMs }, 'Redis refuses client tracking, so drift is found by polling');
      scope.every(pollPeriodMs, this.#sweepAll);
    }
    this.#feed.forget();
    return new Records(topology, this.#layout);
  }

  #openTopology(server: Server, scope: SessionScope): Promise<Topology> {
    const { login, clustered, sentinel } = this.#settings;
    if (clustered) return openCluster(server, login, scope, () => this.#invalidate(null));
    if (sentinel) return openThroughSentinel(server, { ...this.#settings, sentinel }, scope);
    return openStandalone(server, login, scope);
  }

  #invalidate(keys: Buffer[] | null): void {
    if (!keys) {
      this.#feed.forget();
      this.#context.onUp();
    }
    for (const key of keys?.map(String) ?? []) {
      if (key === this.#layout.hash) this.#sweepMappings();
      else this.#feed.changed(key);
    }
  }
}
