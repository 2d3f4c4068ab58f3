/** Gathers keys, and works on each once when the present burst of events is over. */
export class Batch<Key> {
  readonly #keys = new Set<Key>();
  readonly #work: (key: Key) => void;
  #immediate: NodeJS.Immediate | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(work: (key: Key) => void) {
    this.#work = work;
  }

  add(key: Key): void {
    this.#immediate ??= setImmediate(() => this.flush());
    this.#keys.add(key);
  }

  /** For a key that can wait for others. Any `add` ends the wait. */
  addWithin(key: Key, delayMs: number): void {
    this.#timer ??= setTimeout(() => this.flush(), delayMs);
    this.#keys.add(key);
  }

  /** Does the work now, also for keys that the work itself adds. */
  flush(): void {
    for (const key of this.#keys) {
      this.#work(key);
      this.#keys.delete(key);
    }
    clearImmediate(this.#immediate);
    clearTimeout(this.#timer);
    this.#immediate = this.#timer = undefined;
  }
}
