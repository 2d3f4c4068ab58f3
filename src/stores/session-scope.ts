import { setMaxListeners } from 'node:events';
import { pause } from '../support/timing.js';
import type { StoreError } from './errors.js';

/** The sockets, timers and calls of one session with a store. Whatever finds it broken aborts all of them, for good. */
export class SessionScope {
  readonly #cleanups: ((failure: StoreError) => void)[] = [];
  readonly #ended = new AbortController();
  #failure: StoreError | undefined;

  /** Why it was aborted, if it was. */
  get failure(): StoreError | undefined {
    return this.#failure;
  }

  /** The first failure wins, and is returned. */
  abort(failure: StoreError): StoreError {
    this.#failure ??= failure;
    this.#ended.abort();
    for (const cleanup of this.#cleanups.splice(0)) cleanup(this.#failure);
    return this.#failure;
  }

  onAbort(cleanup: (failure: StoreError) => void): void {
    if (this.#failure) cleanup(this.#failure);
    else this.#cleanups.push(cleanup);
  }

  /** Resolves if the session lasts this long, and rejects as soon as it is aborted. */
  async sleep(ms: number): Promise<void> {
    setMaxListeners(0, this.#ended.signal);
    await pause(ms, this.#ended.signal);
    if (this.#failure) throw this.#failure;
  }

  every(periodMs: number, task: () => void): void {
    const timer = setInterval(task, periodMs);
    this.onAbort(() => clearInterval(timer));
  }
}
