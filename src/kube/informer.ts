import { InputError, messageOf } from '../support/errors.js';
import { isObject, parseJson } from '../support/json.js';
import type { Logger } from '../support/log.js';
import { backoff, pause } from '../support/timing.js';
import { hasStatus, type KubeClient, KubeError, type Page, type Query } from './client.js';
import { isOlder, type KubeObject } from './objects.js';

const LONGEST_BACKOFF_MS = 3000;
const LIST_DEADLINE_MS = 60_000;
/** How long after the server should have ended a watch we take its silence for a dead connection. */
const SILENCE_GRACE_MS = 3000;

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
  /** Reduces an object to what is worth caching. `previous` is from the same object, never from a namesake. */
  readonly digest: (object: KubeObject, previous: Item | undefined) => Item;
  /** Called once the cache shows the change. No `current` means deleted, or no longer selected. */
  readonly onChange: (current: Item | undefined, previous: Item | undefined) => void;
}

interface WatchEvent {
  readonly type: 'ADDED' | 'MODIFIED' | 'DELETED' | 'BOOKMARK';
  readonly object: KubeObject;
}

/**
 * - `starting`: the cache is empty, and the first list is due.
 * - `relisting`: the server cannot resume from our version, so the cache stays as it is until a new list is complete.
 * - `connecting`: the cache is right as of `version`, and no watch from there is open.
 * - `watching`: the cache follows the server, and has reached `version`.
 */
type State =
  | { readonly phase: 'starting' | 'relisting'; readonly brokenSince: number }
  | { readonly phase: 'connecting'; readonly brokenSince: number; readonly version: string }
  | { readonly phase: 'watching'; readonly version: string };

/**
 * A cache of one collection, kept by list-and-watch until the signal aborts. It reconnects without end, shows a relist
 * only when it is complete, and between lists never steps back to an older version of an object.
 */
export class Informer<Item extends Cached> {
  readonly #client: KubeClient;
  readonly #options: InformerOptions<Item>;
  #items = new Map<string, Item>();
  #state: State = { phase: 'starting', brokenSince: performance.now() };
  #onListed: (() => void) | undefined;
  /** Resolves after the first complete list. */
  readonly listed = new Promise<void>((resolve) => (this.#onListed = resolve));

  constructor(client: KubeClient, options: InformerOptions<Item>) {
    this.#client = client;
    this.#options = options;
  }

  /** For how long there has been no working watch; 0 while there is one. */
  get brokenForMs(): number {
    return this.#state.phase === 'watching' ? 0 : performance.now() - this.#state.brokenSince;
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

  /** Rejects only when the server calls the query malformed, which no retry mends. */
  async run(signal: AbortSignal): Promise<void> {
    const { path, log } = this.#options;
    const isStopped = (): boolean => signal.aborted;
    let shortLived = 0;
    while (!isStopped()) {
      const startedAt = performance.now();
      try {
        await this.#watch('version' in this.#state ? this.#state.version : await this.#list(signal), signal);
      } catch (error) {
        if (isStopped()) return;
        if (hasStatus(error, 400) && !('version' in this.#state))
          throw new InputError(`cannot list ${path}: ${messageOf(error)}`);
        this.#state = stateAfter(error, this.#state);
        const news = hasStatus(error, 404) ? 'waiting for the CRD to be installed' : 'watch interrupted';
        log[hasStatus(error, 410) ? 'debug' : 'warn']({ path, error: messageOf(error) }, news);
      }
      // Whatever ended it, a watch that did not last must not be reopened in a tight loop.
      shortLived = performance.now() - startedAt < 1000 ? shortLived + 1 : 0;
      await pause(backoff(shortLived, 50, LONGEST_BACKOFF_MS), signal);
    }
  }

  /**
   * Resolves once the cache holds every change made before the call, without the cost of a relist. Either the watch
   * passes the server's present version, or a second watch from our version stays empty for a second.
   */
  async catchUp(signal: AbortSignal): Promise<void> {
    const { path, query } = this.#options;
    let target: string | undefined;
    for (let attempt = 0; !signal.aborted; attempt++) {
      try {
        target ??= (await this.#client.request<Page>('GET', path, { query: { ...query, limit: '1' }, signal })).metadata
          .resourceVersion;
        if ('version' in this.#state) {
          const { version } = this.#state;
          if (!isOlder(version, target) || (await this.#nothingSince(version, signal))) return;
        }
      } catch (error) {
        this.#options.log.debug({ path, error: messageOf(error) }, 'cannot yet tell whether the cache is current');
      }
      await pause(backoff(attempt, 20, 1000), signal);
    }
  }

  async #nothingSince(resourceVersion: string, signal: AbortSignal): Promise<boolean> {
    const query = { ...this.#options.query, resourceVersion, timeoutSeconds: '1' };
    for await (const line of await this.#client.watch(this.#options.path, { query, signal })) if (line) return false;
    return true;
  }

  async #list(signal: AbortSignal): Promise<string> {
    const { path, query, onChange } = this.#options;
    const fresh = new Map<string, Item>();
    let version = '';
    for await (const page of this.#client.list(path, { query, signal, deadlineMs: LIST_DEADLINE_MS })) {
      version = page.metadata.resourceVersion;
      for (const object of page.items) fresh.set(keyOf(object.metadata), this.#digest(object));
    }

    const stale = this.#items;
    this.#items = fresh;
    for (const [key, item] of fresh) if (item !== stale.get(key)) onChange(item, stale.get(key));
    for (const [key, item] of stale) if (!fresh.has(key)) onChange(undefined, item);
    this.#state = { phase: 'connecting', brokenSince: brokenSinceOf(this.#state), version };
    this.#onListed?.();
    return version;
  }

  async #watch(resourceVersion: string, signal: AbortSignal): Promise<void> {
    const seconds = Math.ceil((this.#options.watchTimeoutMs / 1000) * (1 + Math.random()));
    const query = {
      ...this.#options.query,
      resourceVersion,
      allowWatchBookmarks: 'true',
      timeoutSeconds: String(seconds),
    };
    const lines = await this.#client.watch(this.#options.path, {
      query,
      signal,
      deadlineMs: seconds * 1000 + SILENCE_GRACE_MS,
    });
    this.#state = { phase: 'watching', version: resourceVersion };
    for await (const line of lines) {
      const { type, object } = parseEvent(line);
      if (type === 'DELETED') this.#delete(object);
      else if (type !== 'BOOKMARK') this.#update(object);
      this.#state = { phase: 'watching', version: object.metadata.resourceVersion };
    }
  }

  #digest(object: KubeObject): Item {
    const known = this.#items.get(keyOf(object.metadata));
    const previous = known?.uid === object.metadata.uid ? known : undefined;
    return previous?.resourceVersion === object.metadata.resourceVersion
      ? previous
      : this.#options.digest(object, previous);
  }

  #update(object: KubeObject): void {
    const previous = this.#items.get(keyOf(object.metadata));
    if (previous && !isOlder(previous.resourceVersion, object.metadata.resourceVersion)) return;
    const current = this.#digest(object);
    this.#items.set(keyOf(object.metadata), current);
    this.#options.onChange(current, previous);
  }

  #delete(object: KubeObject): void {
    const previous = this.#items.get(keyOf(object.metadata));
    if (this.#items.delete(keyOf(object.metadata))) this.#options.onChange(undefined, previous);
  }
}

function stateAfter(error: unknown, state: State): State {
  if (!('version' in state)) return state;
  const brokenSince = brokenSinceOf(state);
  // 410: our version is too old. 504: it is too new, as after a restore of etcd.
  return hasStatus(error, 410, 504)
    ? { phase: 'relisting', brokenSince }
    : { phase: 'connecting', brokenSince, version: state.version };
}

function brokenSinceOf(state: State): number {
  return state.phase === 'watching' ? performance.now() : state.brokenSince;
}

function keyOf({ namespace = '', name }: { readonly namespace?: string | undefined; readonly name: string }): string {
  return `${namespace}/${name}`;
}

function parseEvent(line: string): WatchEvent {
  const event = parseJson(line);
  if (!isObject(event) || !isObject(event['object'])) throw new KubeError(0, 'the watch sent a line that is no event');
  if (event['type'] === 'ERROR')
    throw new KubeError(Number(event['object']['code']), String(event['object']['message']));
  return event as unknown as WatchEvent;
}
