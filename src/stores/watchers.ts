/** The listeners of `Store.watch`, by key. */
export class Watchers {
  // Arrays, since nearly every key has one listener and a set for each would cost several times the memory.
  readonly #byKey = new Map<string, readonly { readonly onChange: () => void }[]>();

  add(key: string, onChange: () => void): () => void {
    const entry = { onChange };
    // Unlike a spread, this leaves no spare room in the array.
    this.#byKey.set(key, (this.#byKey.get(key) ?? []).concat(entry));
    return () => {
      const others = this.#byKey.get(key)?.filter((other) => other !== entry) ?? [];
      if (others.length > 0) this.#byKey.set(key, others);
      else this.#byKey.delete(key);
    };
  }

  has(key: string): boolean {
    return this.#byKey.has(key);
  }

  keys(): string[] {
    return [...this.#byKey.keys()];
  }

  announce(key: string): void {
    for (const { onChange } of this.#byKey.get(key) ?? []) onChange();
  }
}
