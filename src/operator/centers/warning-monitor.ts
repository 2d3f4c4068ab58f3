import { isDeepStrictEqual } from 'node:util';
import type { Store, StoreWarning } from '../../stores/contract.js';

/** Keeps a store's warnings current: asked whenever it comes up, and then at a slow pace. */
export class WarningMonitor {
  /** Undefined until the store has first been asked, so that a restart does not drop a warning from a status and add it again. */
  current: readonly StoreWarning[] | undefined;
  readonly #store: Store;
  readonly #periodMs: number;
  readonly #onChange: (warnings: readonly StoreWarning[]) => void;
  #timer: NodeJS.Timeout | undefined;
  #stopped = false;

  constructor(store: Store, periodMs: number, onChange: (warnings: readonly StoreWarning[]) => void) {
    this.current = store.warnings ? undefined : [];
    this.#store = store;
    this.#periodMs = periodMs;
    this.#onChange = onChange;
  }

  async refresh(): Promise<void> {
    if (!this.#store.warnings) return;
    // While the store cannot say, what it said last stands.
    const warnings = await this.#store.warnings().catch(() => this.current ?? []);
    if (this.#stopped) return;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => void this.refresh(), this.#periodMs).unref();
    if (isDeepStrictEqual(warnings, this.current)) return;
    this.current = warnings;
    this.#onChange(warnings);
  }

  stop(): void {
    this.#stopped = true;
    clearTimeout(this.#timer);
  }
}
