import { pause } from '../../support/timing.js';
import { Watchers } from '../watchers.js';

const KEYS_PER_SWEEP_STEP = 2048;
/** Bounds the share of our time that a hash under constant change can take. */
const REST_BETWEEN_SWEEPS_MS = 20;

/**
 * Decides whom to wake. Redis names a changed string, but of a hash says only that something in it changed, and without
 * tracking says nothing. So this remembers what was last seen at each watched key, and wakes those that then differ.
 */
export class ChangeFeed {
  readonly #watchers = new Watchers();
  readonly #lastSeen = new Map<string, string>();

  watch(key: string, onChange: () => void): () => void {
    const stop = this.#watchers.add(key, onChange);
    return () => {
      stop();
      if (!this.#watchers.has(key)) this.#lastSeen.delete(key);
    };
  }

  watchedKeys(): string[] {
    return this.#watchers.keys();
  }

  /** Every read reports here, whoever made it: one listener's read must not hide a change from the others. */
  saw(key: string, state: string): void {
    const before = this.#lastSeen.get(key);
    this.wrote(key, state);
    if (before !== undefined && before !== state) this.#watchers.announce(key);
  }

  /** Notes a state without waking anyone. */
  wrote(key: string, state: string): void {
    if (this.#watchers.has(key)) this.#lastSeen.set(key, state);
  }

  changed(key: string): void {
    this.#lastSeen.delete(key);
    this.#watchers.announce(key);
  }

  /** For when every listener is about to read again anyway. */
  forget(): void {
    this.#lastSeen.clear();
  }
}

/** Gives a function that has all the keys read again. Requests that come during a sweep are met by one more. */
export function sweeper(keys: () => string[], read: (key: string) => Promise<unknown>): () => void {
  let requests = 0;

  async function sweep(): Promise<void> {
    while (requests > 0) {
      const met = requests;
      const waiting = keys();
      while (waiting.length > 0) await Promise.allSettled(waiting.splice(-KEYS_PER_SWEEP_STEP).map(read));
      await pause(REST_BETWEEN_SWEEPS_MS);
      requests -= met;
    }
  }

  return () => {
    if (++requests === 1) void sweep();
  };
}
