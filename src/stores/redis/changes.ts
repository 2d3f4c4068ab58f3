import { hash } from 'node:crypto';
import { pause } from '../../support/timing.js';
import { Watchers } from '../watchers.js';

const KEYS_PER_SWEEP_STEP = 2048;
const LONGEST_REMEMBERED_TEXT = 256;
/** Bounds the share of our time that a hash under constant change can take. */
const REST_BETWEEN_SWEEPS_MS = 20;

/**
 * Decides whom to wake. Redis names a changed string, but of a hash says only that something in it changed, and without
 * tracking says nothing. So this remembers what was last seen at each watched key, and wakes those that then differ.
 */
export class ChangeFeed {
  readonly #watchers = new Watchers();
  readonly #lastSeen = new Map<string, string | null>();
  /** Keys whose listeners have been woken since the last read. */
  readonly #announced = new Set<string>();

  watch(key: string, onChange: () => void): () => void {
    const stop = this.#watchers.add(key, onChange);
    return () => {
      stop();
      if (this.#watchers.has(key)) return;
      this.#lastSeen.delete(key);
      this.#announced.delete(key);
    };
  }

  watchedKeys(): string[] {
    return this.#watchers.keys();
  }

  isWatched(key: string): boolean {
    return this.#watchers.has(key);
  }

  /**
   * Every read of a watched key reports here, whoever made it: one listener's read must not hide a change from the
   * others. `content` is any text that changes when the key does. True if it has.
   */
  saw(key: string, content: string | undefined): boolean {
    if (!this.#watchers.has(key)) return false;
    const before = this.#lastSeen.get(key);
    const state = content && content.length > LONGEST_REMEMBERED_TEXT ? hash('sha1', content) : (content ?? null);
    const wasAnnounced = this.#announced.delete(key);
    if (state === before) return false;
    this.#lastSeen.set(key, state);
    if (before !== undefined && !wasAnnounced) this.#watchers.announce(key);
    return true;
  }

  mayHaveChanged(key: string): void {
    if (this.#watchers.has(key)) this.#announced.add(key);
    this.#watchers.announce(key);
  }

  /** For when every listener is about to read again anyway. */
  forget(): void {
    this.#lastSeen.clear();
  }
}

/** Gives a function that has all the keys read again. Requests that come during a sweep are met by one more. */
export function sweeper(keys: () => string[], read: (keys: string[]) => Promise<unknown>): () => void {
  let requests = 0;

  async function sweep(): Promise<void> {
    while (requests > 0) {
      const met = requests;
      const waiting = keys();
      while (waiting.length > 0) await read(waiting.splice(-KEYS_PER_SWEEP_STEP));
      await pause(REST_BETWEEN_SWEEPS_MS);
      requests -= met;
    }
  }

  return () => {
    if (++requests === 1) void sweep();
  };
}
