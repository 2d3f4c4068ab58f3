import type { RecordId } from '../dubbo/identity.js';
import type { Store } from '../stores/contract.js';
import type { Logger } from '../support/log.js';
import type { RemovalGuard, UsageAnswer } from '../sync/hold.js';
import { createGuard } from './guard.js';
import { recentlyInUse, unchecked } from './judge.js';
import type { RecordReader } from './live-revisions.js';
import { type RegistryView, RegistryWatch } from './registry-watch.js';

const PATIENCE_MS = 2000;
/** How many of the sync's workers may wait for a registry that is slow or down. */
const MAX_WAITING = 32;
/** In periods: how long a registry is watched before its silence counts, and that for one which forgets at a restart. */
const SETTLE = { periods: 2, forgetfulPeriods: 10, longestMs: 60_000 };

const SLOW = 'it is slow to answer';
const JUST_BACK = 'it has only just come back, and instances may not have registered again';
const JUST_BEGUN = 'the operator has only just begun to watch it';

export interface LongLivedSettings {
  readonly graceMs: number;
  /** How often a held removal is asked about again. */
  readonly periodMs: number;
  /** A restart of the registry loses its instances. */
  readonly forgetful: boolean;
  readonly log: Logger;
}

/**
 * The guard of a sync that stays. It remembers what it has seen, and has outages to live through: a registry that is
 * slow or down keeps only a few keys waiting, and one that has just come back is not yet believed.
 */
export class LongLivedGuard {
  readonly watch: RegistryWatch;
  readonly #ask: RemovalGuard;
  readonly #store: Pick<Store, 'keyOf'>;
  readonly #settings: LongLivedSettings;
  /** By key and subject: what may have been in use unseen by `watch`, with the time since which it has looked unused. */
  readonly #unusedSince = new Map<string, number | undefined>();
  #distrust = { until: 0, why: JUST_BACK };
  #takesOver = false;
  #lastFailure: string | undefined;
  #waiting = 0;

  constructor(registry: RegistryView, store: RecordReader, settings: LongLivedSettings) {
    this.#store = store;
    this.#settings = settings;
    this.watch = new RegistryWatch(registry, {
      ...settings,
      onFailure: ({ message }) => {
        if (message !== this.#lastFailure)
          settings.log.warn({ cause: message }, 'the registry cannot be read, so revisions and names are not removed');
        this.#lastFailure = message;
      },
      onAnswering: (wasDown) => {
        this.#lastFailure = undefined;
        if (wasDown) this.distrust();
        else if (this.#takesOver) this.#distrust = { until: performance.now() + this.#warmUpMs, why: JUST_BEGUN };
      },
    });
    this.#ask = createGuard(this.watch, store);
  }

  readonly guard: RemovalGuard = async (record, subjects, stored) => {
    this.watch.start();
    const answers =
      (await this.#askWithinReason(() => this.#ask(record, subjects, stored))) ??
      subjects.toSorted().map((subject) => unchecked(subject, this.watch.outage ?? SLOW));
    return answers.map((answer) => this.#withDoubts(record, answer));
  };

  /** Call before the first question when another process has looked after these records, with what that one held. */
  takeOver(held: readonly { readonly key: string; readonly subject: string }[]): void {
    this.#takesOver = true;
    for (const { key, subject } of held) this.#unusedSince.set(`${subject} ${key}`, undefined);
  }

  /** Call when the registry may have restarted unseen, as when the center on the same server has reconnected. */
  distrust(): void {
    const { forgetful, periodMs } = this.#settings;
    const ms = forgetful ? Math.min(SETTLE.forgetfulPeriods * periodMs, SETTLE.longestMs) : this.#warmUpMs;
    this.#distrust = { until: performance.now() + ms, why: JUST_BACK };
  }

  get #warmUpMs(): number {
    return Math.min(SETTLE.periods * this.#settings.periodMs, this.#settings.graceMs, SETTLE.longestMs);
  }

  #withDoubts(record: RecordId, answer: UsageAnswer): UsageAnswer {
    const { subject, usage } = answer;
    const name = `${subject} ${this.#store.keyOf(record)}`;
    const now = performance.now();
    if (usage !== 'unused') {
      if (this.#unusedSince.has(name)) this.#unusedSince.set(name, undefined);
      return answer;
    }
    if (this.watch.isBlind || this.#unusedSince.has(name)) {
      const since = this.#unusedSince.get(name) ?? now;
      this.#unusedSince.set(name, since);
      if (now - since < this.#settings.graceMs) return recentlyInUse(subject);
    }
    if (now < this.#distrust.until) return unchecked(subject, this.#distrust.why);
    this.#unusedSince.delete(name);
    return answer;
  }

  /** Undefined when the answer is overdue and enough others wait for theirs. */
  #askWithinReason<Answer>(ask: () => Promise<Answer>): Promise<Answer | undefined> {
    if (this.#waiting >= MAX_WAITING) return Promise.resolve(undefined);
    const answer = ask();
    return new Promise((resolve) => {
      const waitOrGiveUp = (): void => {
        if (this.#waiting >= MAX_WAITING) {
          resolve(undefined);
          return;
        }
        this.#waiting++;
        void answer.then(() => this.#waiting--);
      };
      const timer = setTimeout(waitOrGiveUp, this.watch.outage === undefined ? PATIENCE_MS : 0);
      void answer.then((answers) => {
        clearTimeout(timer);
        resolve(answers);
      });
    });
  }
}
