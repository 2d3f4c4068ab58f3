import type { RecordId } from '../dubbo/identity.js';
import type { Store } from '../stores/contract.js';
import { StoreError } from '../stores/errors.js';
import type { Registry } from '../stores/registry-contract.js';
import type { Hold, RemovalGuard } from '../sync/hold.js';
import { createGuard } from './guard.js';
import { holdUnchecked } from './rules.js';

const PATIENCE_MS = 2000;
/** How many of the sync's workers may wait for a registry that is slow or down. */
const MAX_WAITING = 32;

const SLOW = 'it is slow to answer';
const JUST_BACK = 'it has only just come back, and instances may not have registered again';

/**
 * The guard of a sync that stays, which has outages to live through. A registry that is slow or down keeps only a few
 * keys waiting, and the rest are held at once. One that has just come back is not yet believed when it misses an instance.
 */
export class OutageGuard {
  readonly #ask: RemovalGuard;
  readonly #settleMs: number;
  /** Why the registry is down, while it is. */
  #outage: string | undefined;
  #trustedFrom = 0;
  #waiting = 0;

  /** `settleMs` is the time that instances get to register again after an outage. */
  constructor(registry: Pick<Registry, 'instances' | 'providers'>, store: Pick<Store, 'keyOf' | 'read'>, settleMs = 0) {
    this.#settleMs = settleMs;
    const observed: typeof registry = {
      instances: (application) => this.#observe(registry.instances(application)),
      providers: (interfaceName) => this.#observe(registry.providers(interfaceName)),
    };
    this.#ask = createGuard(observed, store);
  }

  readonly guard: RemovalGuard = async (record, subjects) => {
    const holds = await this.#askWithinReason(record, subjects);
    if (holds && performance.now() >= this.#trustedFrom) return holds;
    const why = this.#outage ?? (holds ? JUST_BACK : SLOW);
    const known = new Map(holds?.map((hold) => [hold.subject, hold]));
    return subjects.toSorted().map((subject) => known.get(subject) ?? holdUnchecked(subject, why));
  };

  /** Call when the registry may have restarted unseen, as when the center on the same server has reconnected. */
  distrust(): void {
    this.#trustedFrom = performance.now() + this.#settleMs;
  }

  /** Undefined when the answer is overdue and enough others wait for theirs. */
  #askWithinReason(record: RecordId, subjects: readonly string[]): Promise<readonly Hold[] | undefined> {
    if (this.#waiting >= MAX_WAITING) return Promise.resolve(undefined);
    const answer = this.#ask(record, subjects);
    return new Promise((resolve) => {
      const waitOrGiveUp = (): void => {
        if (this.#waiting >= MAX_WAITING) {
          resolve(undefined);
          return;
        }
        this.#waiting++;
        void answer.then(() => this.#waiting--);
      };
      const timer = setTimeout(waitOrGiveUp, this.#outage === undefined ? PATIENCE_MS : 0);
      void answer.then((holds) => {
        clearTimeout(timer);
        resolve(holds);
      });
    });
  }

  async #observe<Answer>(call: Promise<Answer>): Promise<Answer> {
    try {
      const answer = await call;
      if (this.#outage !== undefined) this.distrust();
      this.#outage = undefined;
      return answer;
    } catch (error) {
      const { reason, message } = StoreError.from(error);
      if (reason === 'CenterUnreachable') this.#outage = message;
      throw error;
    }
  }
}
