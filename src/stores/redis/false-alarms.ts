const TOLERATED = 5;

/**
 * When its tracking table is full, Redis drops keys from it and reports them as changed. Reading one again pushes out
 * the next, without end. So a key that is reported again and again with no change is polled, until the rest fit.
 */
export class FalseAlarms {
  readonly #counts = new Map<string, number>();
  readonly #onFirstPolled: () => void;
  #hasPolled = false;

  /** `onFirstPolled` is called once between resets. */
  constructor(onFirstPolled: () => void) {
    this.#onFirstPolled = onFirstPolled;
  }

  reported(key: string): void {
    this.#counts.set(key, (this.#counts.get(key) ?? 0) + 1);
    if (this.#hasPolled || !this.isPolled(key)) return;
    this.#hasPolled = true;
    this.#onFirstPolled();
  }

  /** The key did change, so the reports until now may have been true. */
  changed(key: string): void {
    if (!this.isPolled(key)) this.#counts.delete(key);
  }

  isPolled(key: string): boolean {
    return (this.#counts.get(key) ?? 0) >= TOLERATED;
  }

  /** Gives every key another chance. Returns those that were polled: they are tracked again once they are read. */
  reset(): string[] {
    const polled = [...this.#counts.keys()].filter((key) => this.isPolled(key));
    this.#counts.clear();
    this.#hasPolled = false;
    return polled;
  }
}
