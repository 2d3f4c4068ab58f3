import { pause } from '../../support/timing.js';
import type { Stored } from '../contract.js';
import { StoreError } from '../errors.js';
import { ABSENT, md5Of } from './transport.js';

/** The two ways to look at one config. */
export interface View {
  readonly key: string;
  /** What clients are served: the server's cache, which follows its database by a tenth of a second or so. */
  cached(): Promise<Stored | undefined>;
  /** The MD5 in the database; `undefined` where we may not look. */
  actual(): Promise<string | undefined>;
}

interface CacheRead {
  readonly stored: Stored | undefined;
  /** False when we gave up waiting, and what we see may still be lag. */
  readonly settled: boolean;
}

/** Lag usually ends sooner, and then the database is not troubled. */
const USUAL_LAG_MS = 500;
const MAX_LAG_MS = 15_000;

/**
 * Hides that Nacos serves reads from a lagging cache. A write counts once the cache shows it. For a while after, its
 * predecessors are believed only if the database agrees, since the next read may reach a node that is further behind.
 */
export class ReadBack {
  /** The MD5s that our writes have replaced, oldest write first. */
  readonly #replaced = new Map<string, { readonly md5s: ReadonlySet<string>; readonly until: number }>();

  async read(view: View): Promise<Stored | undefined> {
    const old = this.#replacedAt(view.key);
    const stored = await view.cached();
    if (!old.has(md5Of(stored))) return stored;
    const actual = await view.actual();
    return actual === undefined || actual === md5Of(stored) ? stored : settledOnly(await awaitFresh(view, old));
  }

  /** Waits for a write that the server accepted, from one MD5 to another. False when something else took its place. */
  async confirm(view: View, from: string, to: string): Promise<boolean> {
    // Absence may be lag as well: a condition does not stop a write to a config that was just deleted.
    const old = new Set([...this.#replacedAt(view.key), from, ABSENT]);
    old.delete(to);
    if (md5Of(settledOnly(await awaitFresh(view, old))) !== to) return false;
    this.#remember(view.key, old);
    return true;
  }

  /** After a conflict, waits for the other write, so that the next read is of use. False when there was none. */
  async sawOtherWriter(view: View, expected: string): Promise<boolean> {
    const { stored } = await awaitFresh(view, new Set([expected]));
    return md5Of(stored) !== expected;
  }

  #replacedAt(key: string): ReadonlySet<string> {
    const entry = this.#replaced.get(key);
    return entry && performance.now() < entry.until ? entry.md5s : new Set();
  }

  #remember(key: string, md5s: ReadonlySet<string>): void {
    const now = performance.now();
    for (const [oldest, { until }] of this.#replaced) {
      if (until > now) break;
      this.#replaced.delete(oldest);
    }
    this.#replaced.delete(key);
    this.#replaced.set(key, { md5s: new Set([...md5s].slice(-16)), until: now + MAX_LAG_MS });
  }
}

/** Looks until the cache shows none of the old MD5s, or the database says that the one it shows is current. */
async function awaitFresh(view: View, old: ReadonlySet<string>): Promise<CacheRead> {
  const start = performance.now();
  let askAt = USUAL_LAG_MS;
  for (let interval = 25; ; interval = Math.min(2 * interval, 100)) {
    const stored = await view.cached();
    if (!old.has(md5Of(stored))) return { stored, settled: true };
    const waited = performance.now() - start;
    if (waited > askAt) {
      if ((await view.actual()) === md5Of(stored)) return { stored, settled: true };
      askAt = 2 * waited;
    }
    if (waited > MAX_LAG_MS) return { stored, settled: false };
    // Waking on the clock's own beat lets all who wait share one request.
    await pause(interval - (Date.now() % interval));
  }
}

function settledOnly({ stored, settled }: CacheRead): Stored | undefined {
  if (settled) return stored;
  const message = `Nacos accepted a write but has not served it in ${MAX_LAG_MS / 1000} s; check the server's load and disk`;
  throw new StoreError('StoreFailed', message);
}
