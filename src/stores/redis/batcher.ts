import { Refusal } from './refusal.js';

interface Waiting<Item, Result> {
  readonly item: Item;
  readonly resolve: (result: Result) => void;
  readonly reject: (error: unknown) => void;
}

/** Gives one result for each item, in order. It throws a `Refusal` only when it has changed nothing. */
type RunBatch<Item, Result> = (items: Item[], slot: number) => Promise<(Result | Refusal)[]>;

/** Turns the calls of one tick into few commands, without letting one refused key fail the others. */
export class Batcher<Item, Result> {
  readonly #size: number;
  readonly #run: RunBatch<Item, Result>;
  #bySlot = new Map<number, Waiting<Item, Result>[]>();

  constructor(size: number, run: RunBatch<Item, Result>) {
    this.#size = size;
    this.#run = run;
  }

  add(slot: number, item: Item): Promise<Result> {
    return new Promise((resolve, reject) => {
      if (this.#bySlot.size === 0) process.nextTick(() => this.#flush());
      const waiting = this.#bySlot.get(slot);
      if (waiting) waiting.push({ item, resolve, reject });
      else this.#bySlot.set(slot, [{ item, resolve, reject }]);
    });
  }

  #flush(): void {
    for (const [slot, waiting] of this.#bySlot) {
      for (let at = 0; at < waiting.length; at += this.#size) void this.#send(waiting.slice(at, at + this.#size), slot);
    }
    // A cleared map would keep every batch until V8's next full collection.
    this.#bySlot = new Map();
  }

  async #send(batch: Waiting<Item, Result>[], slot: number): Promise<void> {
    try {
      const results = await this.#run(
        batch.map(({ item }) => item),
        slot,
      );
      for (const [index, result] of results.entries()) {
        if (result instanceof Refusal) batch[index]?.reject(result);
        else batch[index]?.resolve(result);
      }
    } catch (error) {
      const retryApart = error instanceof Refusal && batch.length > 1;
      for (const one of batch) {
        if (retryApart) void this.#send([one], slot);
        else one.reject(error);
      }
    }
  }
}
