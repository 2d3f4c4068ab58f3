/**
 * The calls that are under way. A plain set would do, but V8 keeps the members of a busy set's outgrown tables until a
 * full collection, and with each call its request and its answer.
 */
export class InFlight<Call> {
  readonly #slots = new Set<{ call: Call | undefined }>();

  /** Gives the function that takes the call out again. */
  add(call: Call): () => void {
    const slot: { call: Call | undefined } = { call };
    this.#slots.add(slot);
    return () => {
      this.#slots.delete(slot);
      slot.call = undefined;
    };
  }

  *[Symbol.iterator](): Iterator<Call> {
    for (const { call } of this.#slots) if (call !== undefined) yield call;
  }
}
