import { StoreError } from '../errors.js';
import { MAKE_ROOM, type Memory } from './memory.js';

/** A record that is lost again this soon after it was restored did not age out of a cache: there is no room for it. */
const LOST_AGAIN_MS = 30_000;
const FIRST_PAUSE_MS = 60_000;
const LONGEST_PAUSE_MS = 600_000;
/** What a record takes in Redis and in the buffers on its way there, as a multiple of its text. */
const ROOM_FACTOR = 2;

interface Known {
  size: number;
  lost: boolean;
  restoredAt: number;
}

/**
 * On a Redis that is too small, each record that we restore evicts another, ours or someone else's, without end. So when
 * a restored record is lost again on a full server, restoring pauses until there is room, with a rare try in between.
 */
export class EvictionGuard {
  readonly #known = new Map<string, Known>();
  #lostSize = 0;
  #pauseMs = 0;
  #pausedUntil = -Infinity;

  /** What a watched key was read or written to hold. */
  saw(key: string, value: string | undefined): void {
    const known = this.#known.get(key) ?? (value === undefined ? undefined : this.#add(key));
    if (!known) return;
    if (known.lost) this.#lostSize -= known.size;
    known.lost = value === undefined;
    if (value === undefined) this.#lostSize += known.size;
    else known.size = key.length + value.length;
  }

  /** For a key that we have removed, or watch no more. */
  forget(key: string): void {
    const known = this.#known.get(key);
    if (known?.lost) this.#lostSize -= known.size;
    this.#known.delete(key);
  }

  /** Call before creating a key. Throws while restoring is paused. */
  async permit(key: string, readMemory: () => Promise<Memory | undefined>): Promise<void> {
    const known = this.#known.get(key);
    if (!known?.lost) return;
    const now = performance.now();
    const memory = now < Math.max(known.restoredAt + LOST_AGAIN_MS, this.#pausedUntil) ? await readMemory() : undefined;
    if (memory?.evictsRecords && memory.freeBytes < ROOM_FACTOR * this.#lostSize) {
      if (now >= this.#pausedUntil) this.#pause(now);
      const problem = 'Redis is too small for its data and evicts records as they are written';
      throw new StoreError('StoreFailed', `${problem}, so this one waits for room; ${MAKE_ROOM}`);
    }
    known.restoredAt = now;
  }

  #add(key: string): Known {
    const known = { size: 0, lost: false, restoredAt: -Infinity };
    this.#known.set(key, known);
    return known;
  }

  #pause(now: number): void {
    const followsAnother = now - this.#pausedUntil < LONGEST_PAUSE_MS;
    this.#pauseMs = followsAnother ? Math.min(LONGEST_PAUSE_MS, 2 * this.#pauseMs) : FIRST_PAUSE_MS;
    this.#pausedUntil = now + this.#pauseMs;
  }
}
