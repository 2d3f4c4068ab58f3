import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Stored } from '../contract.js';
import { type ConfigId, formatKey } from './layout.js';
import { md5Of } from './transport.js';

export interface Listen extends ConfigId {
  readonly md5: string;
}

export interface ListenCalls {
  /** Starts or stops listening, and gives the keys whose MD5 on the server is another. */
  listen(listens: Listen[], on: boolean): Promise<Set<string>>;
  query(id: ConfigId): Promise<Stored | undefined>;
}

interface Followed {
  readonly id: ConfigId;
  last: Stored | undefined;
}

interface Batch {
  /** Each config with the value that we take it to have. */
  readonly guesses: Map<string, Followed>;
  readonly wrong: Promise<Set<string>>;
}

const MAX_BATCH = 3000;

/**
 * Reads configs by listening to them. A listen carries the MD5 that we last saw and is answered at once with those
 * that differ, so one request reads hundreds of unchanged configs and only changed ones cost a query. Listening anew
 * on every read also suits rnacos, where a deletion ends the listen.
 */
export class BatchListener {
  readonly #calls: ListenCalls;
  readonly #followed = new Map<string, Followed>();
  readonly #leaving = new Map<string, ConfigId>();
  #filling: Batch | undefined;
  /** Requests go one at a time, so that a stop never overtakes a later start. */
  #turn: Promise<unknown> = Promise.resolve();

  constructor(calls: ListenCalls) {
    this.#calls = calls;
  }

  async follow(id: ConfigId, likely?: string): Promise<Stored | undefined> {
    const key = formatKey(id);
    const followed = this.#followed.get(key) ?? { id, last: undefined };
    this.#followed.set(key, followed);
    this.#leaving.delete(key);

    const { guesses, wrong } = this.#openBatch();
    const guess = guesses.get(key) ?? { ...followed };
    guesses.set(key, guess);
    if (!(await wrong).has(key)) return guess.last;
    const stored = await this.#calls.query(id);
    return (followed.last = stored && stored.value === likely ? { value: likely, ticket: stored.ticket } : stored);
  }

  unfollow(key: string): void {
    const followed = this.#followed.get(key);
    if (!followed) return;
    this.#followed.delete(key);
    if (this.#leaving.size === 0) void this.#inTurn(() => this.#stopListening());
    this.#leaving.set(key, followed.id);
  }

  #openBatch(): Batch {
    if (this.#filling && this.#filling.guesses.size < MAX_BATCH) return this.#filling;
    const guesses = new Map<string, Followed>();
    const wrong = this.#inTurn(() => {
      if (this.#filling?.guesses === guesses) this.#filling = undefined;
      const listens = [...guesses.values()].map(({ id, last }) => ({ md5: md5Of(last), ...id }));
      return this.#calls.listen(listens, true);
    });
    return (this.#filling = { guesses, wrong });
  }

  async #stopListening(): Promise<void> {
    const listens = [...this.#leaving.values()].map((id) => ({ md5: '', ...id }));
    this.#leaving.clear();
    while (listens.length > 0) await this.#calls.listen(listens.splice(0, MAX_BATCH), false);
  }

  /** A failure is the caller's to see or to ignore: a listen that was not stopped only brings pushes that nobody reads. */
  #inTurn<T>(request: () => Promise<T>): Promise<T> {
    const result = this.#turn.then(() => nextTurn()).then(request);
    this.#turn = result.catch(() => undefined);
    return result;
  }
}
