import { InputError, messageOf } from '../support/errors.js';
import { isObject, parseJson } from '../support/json.js';
import type { Logger } from '../support/log.js';
import { backoff, pause } from '../support/timing.js';
import { hasStatus, type KubeClient, KubeError, type Page, type Query } from './client.js';
import { isOlder, type KubeObject } from './objects.js';
import { CannotResume, type OutageCause, stateAfterFailure, type WatchState } from './watch-state.js';

const LONGEST_BACKOFF_MS = 3000;
const LIST_DEADLINE_MS = 60_000;
/** How long after the server should have ended a watch we take its silence for a dead connection. */
const SILENCE_GRACE_MS = 3000;
/** A watch that ends sooner than this did not work. */
const SHORTEST_WATCH_MS = 1000;

const NEWS: Readonly<Record<Exclude<OutageCause, 'starting'>, string>> = {
  failing: 'watch interrupted',
  forbidden: 'not allowed to watch; this resumes when the right is granted',
  absent: 'waiting for the CRD to be installed, or for the deleted namespace to return',
};

export interface Cached {
  readonly uid: string;
  readonly resourceVersion: string;
}

export interface InformerOptions<Item extends Cached> {
  readonly path: string;
  readonly query?: Query;
  /** Each watch is ended and resumed after between this long and twice as long. */
  readonly watchTimeoutMs: number;
  readonly log: Logger;
  /**
   * Reduces an object to what is worth caching. `previous` is from the same object, never from a namesake. In a list it
   * may be from a history that a restore of etcd has since undone.
   */
  readonly digest: (object: KubeObject, previous: Item | undefined, source: 'list' | 'event') => Item;
  /** Called once the cache shows the change. No `current` means deleted, or no longer selected. */
  readonly onChange: (current: Item | undefined, previous: Item | undefined) => void;
  /** Follows `onChange` for a DELETED event. Unlike a list, that shows the object's very last state. */
  readonly onDeleted?: (last: Item) => void;
  readonly onHealth?: () => void;
  /** Asked when the server refuses, which it also does for a namespace that took our rights along. Never rejects. */
  readonly isGone?: (signal: AbortSignal) => Promise<boolean>;
}

interface WatchEvent {
  readonly type: 'ADDED' | 'MODIFIED' | 'DELETED' | 'BOOKMARK';
  readonly object: KubeObject;
}

/**
 * A cache of one collection, kept by list-and-watch until the signal aborts. It reconnects without end, shows a relist
 * only when it is complete, and between lists never steps back to an older version of an object.
 */
export class Informer<Item extends Cached> {
  readonly #client: KubeClient;
  readonly #options: InformerOptions<Item>;
  #items = new Map<string, Item>();
  #state: WatchState = { phase: 'listing', outage: { cause: 'starting', since: performance.now(), failures: 0 } };
  #lists = 0;
  /** The last failure that was logged, until the watch works again. */
  #complaint: string | undefined;

  constructor(client: KubeClient, options: InformerOptions<Item>) {
    this.#client = client;
    this.#options = options;
  }

  get health(): 'working' | OutageCause {
    return this.#state.outage?.cause ?? 'working';
  }

  /** How many lists have been completed. Across one, an object may step back. */
  get lists(): number {
    return this.#lists;
  }

  /** For how long there has been no working watch; 0 while there is one. */
  get brokenForMs(): number {
    return this.#state.outage ? performance.now() - this.#state.outage.since : 0;
  }

  get(name: string, namespace?: string): Item | undefined {
    return this.#items.get(keyOf({ name, namespace }));
  }

  values(): IterableIterator<Item> {
    return this.#items.values();
  }

  /** Takes in the answer to our own write, so that the next step need not wait for the watch. */
  observe(object: KubeObject): void {
    if (this.#items.get(keyOf(object.metadata))?.uid === object.metadata.uid) this.#update(object);
  }

  /** Rejects only when the server calls the query malformed, which no retry fixes. */
  async run(signal: AbortSignal): Promise<void> {
    const isStopped = (): boolean => signal.aborted;
    while (!isStopped()) {
      try {
        const state = this.#state;
        const version = state.phase === 'listing' ? await this.#list(signal) : state.version;
        if (state.phase === 'listing') this.#enter({ phase: 'connecting', outage: state.outage, version });
        else await this.#serverVersion(version, signal);
        await this.#watch(version, signal);
      } catch (error) {
        if (isStopped()) return;
        await this.#fail(error, signal);
        await pause(backoff(this.#state.outage?.failures ?? 0, 25, LONGEST_BACKOFF_MS), signal);
      }
    }
  }

  /**
   * Resolves once the cache holds every change made before the call, without the cost of a relist. Either the watch
   * passes the server's present version, or a second watch from our version stays empty for a second.
   */
  async catchUp(signal: AbortSignal): Promise<void> {
    let target: string | undefined;
    for (let attempt = 0; !signal.aborted; attempt++) {
      try {
        if (this.#state.phase === 'watching') target ??= await this.#serverVersion(this.#state.version, signal);
        if (target !== undefined && (await this.#hasReached(target, signal))) return;
      } catch (error) {
        const { path, log } = this.#options;
        log.debug({ path, error: messageOf(error) }, 'cannot yet tell whether the cache is current');
      }
      await pause(backoff(attempt, 20, 1000), signal);
    }
  }

  async #hasReached(target: string, signal: AbortSignal): Promise<boolean> {
    const state = this.#state;
    return state.phase === 'watching' && (!isOlder(state.version, target) || this.#nothingSince(state.version, signal));
  }

  /** Throws when the server is behind a version that it has given us. A watch from there would only stay silent. */
  async #serverVersion(seen: string, signal: AbortSignal): Promise<string> {
    const query = { ...this.#options.query, limit: '1' };
    const { resourceVersion } = (await this.#client.request<Page>('GET', this.#options.path, { query, signal }))
      .metadata;
    if (!isOlder(resourceVersion, seen)) return resourceVersion;
    throw new CannotResume(
      0,
      `the API server is at version ${resourceVersion}, behind our ${seen}; was etcd restored?`,
    );
  }

  async #nothingSince(resourceVersion: string, signal: AbortSignal): Promise<boolean> {
    const query = { ...this.#options.query, resourceVersion, timeoutSeconds: '1' };
    for await (const line of await this.#client.watch(this.#options.path, { query, signal })) if (line) return false;
    return true;
  }

  async #list(signal: AbortSignal): Promise<string> {
    const { path, query } = this.#options;
    const fresh = new Map<string, Item>();
    let version = '';
    for await (const page of this.#client.list(path, { query, signal, deadlineMs: LIST_DEADLINE_MS })) {
      version = page.metadata.resourceVersion;
      for (const object of page.items) fresh.set(keyOf(object.metadata), this.#digest(object, 'list'));
    }
    this.#lists++;
    this.#replace(fresh);
    return version;
  }

  #replace(fresh: Map<string, Item>): void {
    const { onChange } = this.#options;
    const stale = this.#items;
    this.#items = fresh;
    for (const [key, item] of fresh) if (item !== stale.get(key)) onChange(item, stale.get(key));
    for (const [key, item] of stale) if (!fresh.has(key)) onChange(undefined, item);
  }

  async #watch(from: string, signal: AbortSignal): Promise<void> {
    const { path, watchTimeoutMs } = this.#options;
    const seconds = Math.ceil((watchTimeoutMs / 1000) * (1 + Math.random()));
    const query = {
      ...this.#options.query,
      resourceVersion: from,
      allowWatchBookmarks: 'true',
      timeoutSeconds: String(seconds),
    };
    const startedAt = performance.now();
    const lines = await this.#client.watch(path, { query, signal, deadlineMs: seconds * 1000 + SILENCE_GRACE_MS });

    let version = from;
    const trust = (): void => this.#enter({ phase: 'watching', version, endsAt: startedAt + seconds * 1000 });
    const { outage } = this.#state;
    const recovery = outage?.failures ? setTimeout(trust, SHORTEST_WATCH_MS) : undefined;
    if (outage && recovery) this.#enter({ phase: 'recovering', outage, version });
    else trust();
    try {
      for await (const line of lines) {
        const { type, object } = parseEvent(line);
        if (type === 'DELETED') this.#delete(object);
        else if (type !== 'BOOKMARK') this.#update(object);
        version = object.metadata.resourceVersion;
        if (this.#state.phase !== 'listing') this.#state = { ...this.#state, version };
      }
    } finally {
      clearTimeout(recovery);
    }
    if (performance.now() - startedAt < SHORTEST_WATCH_MS) throw new KubeError(0, 'the watch ended at once');
  }

  async #fail(error: unknown, signal: AbortSignal): Promise<void> {
    const { path, log, isGone } = this.#options;
    const message = messageOf(error);
    if (hasStatus(error, 400) && this.#lists === 0) throw new InputError(`cannot list ${path}: ${message}`);

    const isRefused = hasStatus(error, 403);
    const isAbsent = hasStatus(error, 404) || (isRefused && (await isGone?.(signal)));
    const cause = isAbsent ? 'absent' : isRefused ? 'forbidden' : 'failing';
    if (isAbsent) this.#replace(new Map());
    this.#enter(stateAfterFailure(this.#state, error, cause));

    // 410 says that our version is too old, which is routine.
    const isNews = cause + message !== this.#complaint && !hasStatus(error, 410);
    if (isNews) this.#complaint = cause + message;
    log[isNews ? 'warn' : 'debug']({ path, error: message }, NEWS[cause]);
  }

  #enter(state: WatchState): void {
    const { path, log, onHealth } = this.#options;
    const before = this.health;
    this.#state = state;
    if (state.phase === 'watching' && this.#complaint !== undefined) {
      this.#complaint = undefined;
      log.info({ path }, 'watch resumed');
    }
    if (this.health !== before) onHealth?.();
  }

  #digest(object: KubeObject, source: 'list' | 'event'): Item {
    const known = this.#items.get(keyOf(object.metadata));
    const previous = known?.uid === object.metadata.uid ? known : undefined;
    return previous?.resourceVersion === object.metadata.resourceVersion
      ? previous
      : this.#options.digest(object, previous, source);
  }

  #update(object: KubeObject): void {
    const previous = this.#items.get(keyOf(object.metadata));
    if (previous && !isOlder(previous.resourceVersion, object.metadata.resourceVersion)) return;
    const current = this.#digest(object, 'event');
    this.#items.set(keyOf(object.metadata), current);
    this.#options.onChange(current, previous);
  }

  #delete(object: KubeObject): void {
    const previous = this.#items.get(keyOf(object.metadata));
    if (!previous) return;
    this.#items.delete(keyOf(object.metadata));
    this.#options.onChange(undefined, previous);
    this.#options.onDeleted?.(previous);
  }
}

function keyOf({ namespace = '', name }: { readonly namespace?: string | undefined; readonly name: string }): string {
  return `${namespace}/${name}`;
}

function parseEvent(line: string): WatchEvent {
  const event = parseJson(line);
  if (!isObject(event) || !isObject(event['object']))
    throw new CannotResume(0, 'the watch sent a line that is no event');
  if (event['type'] === 'ERROR')
    throw new CannotResume(Number(event['object']['code']), String(event['object']['message']));
  return event as unknown as WatchEvent;
}
