import { messageOf } from '../../support/errors.js';
import { backoff, pause } from '../../support/timing.js';
import type { Context } from '../context.js';
import { DEFAULT_CENTER, isRegistered, register } from './default-center.js';

/** Applies the MetadataCenter of `--address` as a term begins, and again whenever it is deleted. An edit to it stands. */
export class DefaultCenterKeeper {
  readonly #context: Context;
  readonly #term: AbortSignal;
  #isRetrying = false;

  constructor(context: Context, term: AbortSignal) {
    this.#context = context;
    this.#term = term;
  }

  /** True if it had to write. After a failure it goes on trying in the background, so other centers are not kept waiting. */
  async apply(attempt = 0): Promise<boolean> {
    const { caches, client, defaultCenter, log } = this.#context;
    if (this.#term.aborted || !defaultCenter || isRegistered(defaultCenter, caches.centers.get(DEFAULT_CENTER)))
      return false;
    try {
      await register(defaultCenter, client, this.#term);
      log.info({}, 'registered the default MetadataCenter');
      return true;
    } catch (error) {
      log.warn({ error: messageOf(error) }, 'could not register the default MetadataCenter');
      if (!this.#isRetrying) void this.#retry(attempt);
      return false;
    }
  }

  onCenters(): void {
    if (!this.#context.caches.centers.get(DEFAULT_CENTER)) void this.apply();
  }

  async #retry(attempt: number): Promise<void> {
    this.#isRetrying = true;
    await pause(backoff(attempt, 500, 30_000), this.#term);
    this.#isRetrying = false;
    await this.apply(attempt + 1);
  }
}
