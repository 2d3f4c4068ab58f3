import { groupBy } from '../support/group-by.js';

interface LastSeen<Item> {
  readonly items: readonly Item[];
  /** The first look that missed it, of those since it was seen and since the last break. */
  missedSince?: number | undefined;
  missed?: boolean;
}

/** What looks have shown of each application. Something is forgotten once every look has missed it for `graceMs`. */
export class SeenRegistrations<Item extends { readonly application: string | undefined }> {
  readonly #byApplication = new Map<string | undefined, Map<string | undefined, LastSeen<Item>>>();
  readonly #graceMs: number;
  readonly #nameOf: (item: Item) => string | undefined;

  /** Items of one application with the same name stand in for each other. */
  constructor(graceMs: number, nameOf: (item: Item) => string | undefined) {
    this.#graceMs = graceMs;
    this.#nameOf = nameOf;
  }

  get hasMissed(): boolean {
    return [...this.#byApplication.values()].some((own) => [...own.values()].some(({ missed }) => missed));
  }

  /** `application` if the look was for that one alone. A `partial` look says nothing of what it lacks. */
  note(
    items: readonly Item[],
    { application, partial }: { application?: string | undefined; partial?: boolean },
  ): void {
    if (this.#graceMs === 0) return;
    const found = groupBy(items, (item) => item.application);
    const lookedFor = application === undefined ? [...this.#byApplication.keys()] : [application];
    for (const name of new Set([...found.keys(), ...(partial ? [] : lookedFor)])) {
      const own = this.#byApplication.get(name) ?? new Map<string | undefined, LastSeen<Item>>();
      const present = groupBy(found.get(name) ?? [], this.#nameOf);
      if (!partial) this.#miss(own);
      for (const [each, some] of present) own.set(each, { items: some });
      if (own.size > 0) this.#byApplication.set(name, own);
      else this.#byApplication.delete(name);
    }
  }

  /** A look has failed, so every clock starts again at the next. */
  interrupt(application?: string): void {
    const affected = application === undefined ? this.#byApplication.values() : [this.#byApplication.get(application)];
    for (const own of affected) for (const lastSeen of own?.values() ?? []) lastSeen.missedSince = undefined;
  }

  /** What the last look showed. */
  present(application: string): Item[] {
    return this.#of(application).flatMap(({ items, missed }) => (missed ? [] : items));
  }

  /** What it did not show, and is still remembered. */
  missing(application: string): Item[] {
    return this.#of(application).flatMap(({ items, missed }) => (missed ? items : []));
  }

  #of(application: string): LastSeen<Item>[] {
    return [...(this.#byApplication.get(application)?.values() ?? [])];
  }

  #miss(own: Map<string | undefined, LastSeen<Item>>): void {
    const now = performance.now();
    for (const [name, lastSeen] of own) {
      lastSeen.missed = true;
      if (now - (lastSeen.missedSince ??= now) >= this.#graceMs) own.delete(name);
    }
  }
}
