/** Gathers keys, and works on each once when the present burst of events is over. */
export class Batch<Key> {
  readonly #keys = new Set<Key>();
  readonly #work: (key: Key) => void;

  constructor(work: (key: Key) => void) {
    this.#work = work;
  }

  add(key: Key): void {
    if (this.#keys.size === 0) setImmediate(() => this.flush());
    this.#keys.add(key);
  }

  /** Does the work now, also for keys that the work itself adds. */
  flush(): void {
    for (const key of this.#keys) {
      this.#work(key);
      this.#keys.delete(key);
    }
  }
}
