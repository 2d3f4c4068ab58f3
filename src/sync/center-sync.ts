import type { Store } from '../stores/contract.js';
import { StoreError } from '../stores/errors.js';
import { type Priority, type QueueObserver, WorkQueue } from '../support/work-queue.js';
import type { Claim } from './claim.js';
import { type Convergence, converge } from './converge.js';
import { CONTESTED, type Outcome, sameOutcome } from './outcome.js';
import { Slot } from './slot.js';
import type { Plan, RemovalGuard } from './verdict.js';

const CONCURRENCY = 128;
/** A stalled key is still tried now and then: the mend may be one that no event announces, such as a changed ACL. */
const STALLED_RETRY_MS = 60_000;
const ECHO_MS = 500;
const BATCH_MS_PER_CLAIMANT = 20;
const LONGEST_BATCH_MS = 1000;

export interface SyncSettings {
  readonly retryTimes: number;
  readonly retryPeriodMs: number;
  /** How often every key is verified although no change was announced; undefined for never. */
  readonly cyclePeriodMs: number | undefined;
}

export interface SyncOptions extends SyncSettings {
  readonly guard?: RemovalGuard | undefined;
  readonly queueObserver?: QueueObserver;
  /** The claim's outcome has changed. */
  readonly onOutcome: (claim: Claim, outcome: Outcome) => void;
  /** The store was changed for the claim's sake. `repair` if the claim had been satisfied before. */
  readonly onWritten?: (claim: Claim, repair: boolean) => void;
}

/**
 * Keeps one center holding what its claims want. Work is keyed by store key, so all claims on a mapping share each read
 * and write. A key is synced when its claims change, when the store announces a change, on `resync` and on the cycle.
 */
export class CenterSync {
  readonly queue: WorkQueue;
  readonly #store: Store;
  readonly #options: SyncOptions;
  readonly #slots = new Map<string, Slot>();
  readonly #keysByClaimant = new Map<string, readonly string[]>();
  #cycle: NodeJS.Timeout | undefined;

  constructor(store: Store, options: SyncOptions) {
    this.#store = store;
    this.#options = options;
    const work = (key: string): Promise<void> => this.#sync(key);
    this.queue = new WorkQueue({ concurrency: CONCURRENCY, work, observer: options.queueObserver });
  }

  /** Call once every claimant is known: a release acted on earlier could remove what another claimant wants. */
  start(): void {
    const { cyclePeriodMs } = this.#options;
    if (cyclePeriodMs !== undefined) this.#cycle ??= setInterval(() => this.#enqueueAll(), cyclePeriodMs).unref();
    this.queue.start();
  }

  /** Resolves when the passes in hand have ended. The store stays open. */
  stop(): Promise<void> {
    clearInterval(this.#cycle);
    return this.queue.stop();
  }

  /** Replaces all of a claimant's claims. Dropping a claim removes nothing; only a `release` does. */
  setClaims(claimant: string, claims: readonly Claim[], priority: Priority): void {
    const byKey = new Map<string, Claim[]>(this.#keysByClaimant.get(claimant)?.map((key) => [key, []]));
    for (const claim of claims) byKey.set(claim.key, [...(byKey.get(claim.key) ?? []), claim]);
    if (claims.length > 0)
      this.#keysByClaimant.set(
        claimant,
        claims.map((claim) => claim.key),
      );
    else this.#keysByClaimant.delete(claimant);

    for (const [key, own] of byKey) {
      const slot = this.#slots.get(key) ?? this.#openSlot(key);
      if (!slot.setClaims(claimant, own)) continue;
      slot.failures = 0;
      if (slot.claimants > 0) {
        this.#enqueueChange(key, slot, priority);
      } else {
        slot.stopWatching();
        this.#slots.delete(key);
      }
    }
  }

  /** Undefined until a pass has looked at this very claim. */
  outcomeOf(claim: Claim): Outcome | undefined {
    return this.#slots.get(claim.key)?.entryOf(claim)?.outcome;
  }

  /** Verifies every key, with a fresh count of retries. Call it whenever the store comes up. */
  resync(): void {
    for (const slot of this.#slots.values()) slot.failures = 0;
    this.#enqueueAll();
  }

  #enqueueAll(): void {
    for (const key of this.#slots.keys()) this.queue.add(key, 'background');
  }

  #openSlot(key: string): Slot {
    // Just after our own write, an announcement is most likely its echo, and no reason to hurry.
    const onChange = (): void =>
      this.queue.add(key, performance.now() - slot.lastWriteAt < ECHO_MS ? 'background' : 'urgent');
    const slot: Slot = new Slot(this.#store.watch(key, onChange));
    this.#slots.set(key, slot);
    return slot;
  }

  /** Lets changes to a mapping with many claimants gather, so that they share a write. Repairs never wait here. */
  #enqueueChange(key: string, slot: Slot, priority: Priority): void {
    const spacing = Math.min(LONGEST_BATCH_MS, BATCH_MS_PER_CLAIMANT * (slot.claimants - 1));
    const moreToCome = slot.claims.some((claim) => claim.stance === 'announce');
    const wait = moreToCome ? spacing : slot.lastWriteAt + spacing - performance.now();
    if (wait > 0) this.queue.addAfter(key, wait, priority);
    else this.queue.add(key, priority);
  }

  async #sync(key: string): Promise<void> {
    const slot = this.#slots.get(key);
    if (!slot || slot.claims.every(({ stance }) => stance === 'announce' || stance === 'keep')) return;
    try {
      const convergence = await converge(this.#store, key, {
        claims: () => slot.claims,
        guard: this.#options.guard,
        established: slot.established,
        permit: (plan, claims) => mayWriteNow(slot, plan, claims),
      });
      slot.failures = 0;
      if (convergence.result === 'done') this.#succeeded(key, slot, convergence);
      else this.#contested(key, slot, convergence);
    } catch (error) {
      this.#failed(key, slot, StoreError.from(error));
    }
  }

  #succeeded(key: string, slot: Slot, { claims, plan }: Convergence): void {
    const now = performance.now();
    if (plan.action && isRepair(slot, plan, claims)) slot.contest.repaired(now);
    const untilCalm = slot.contest.waitForCalm(now);
    if (untilCalm > 0) this.queue.addAfter(key, untilCalm);
    if (plan.verdicts.some((verdict) => verdict.holds?.length)) this.queue.addAfter(key, this.#options.retryPeriodMs);

    claims.forEach((claim, index) => {
      const entry = slot.entryOf(claim);
      const verdict = plan.verdicts[index];
      if (!entry || !verdict) return;
      if (verdict.acts) this.#options.onWritten?.(claim, entry.wasSynced ?? false);
      if (verdict.state === 'Synced') slot.established = entry.wasSynced = true;
      const stillContested = untilCalm > 0 && verdict.state === 'Synced' && entry.outcome === CONTESTED;
      if (!stillContested) this.#report(slot, claim, verdict);
    });
  }

  #contested(key: string, slot: Slot, { result, claims, plan }: Convergence): void {
    const wait = result === 'refused' ? slot.contest.waitToRepair(performance.now()) : this.#options.retryPeriodMs;
    this.queue.addAfter(key, wait, 'urgent');
    claims.forEach((claim, index) => {
      if (plan.verdicts[index]?.acts) this.#report(slot, claim, CONTESTED);
    });
  }

  #failed(key: string, slot: Slot, error: StoreError): void {
    const { retryTimes, retryPeriodMs } = this.#options;
    const stalled = !error.transient || ++slot.failures > retryTimes;
    this.queue.addAfter(key, stalled ? Math.max(STALLED_RETRY_MS, retryPeriodMs) : retryPeriodMs);
    for (const claim of slot.claims)
      this.#report(slot, claim, { state: error.reason, message: error.message, stalled });
  }

  #report(slot: Slot, claim: Claim, outcome: Outcome): void {
    const entry = slot.entryOf(claim);
    if (!entry || sameOutcome(entry.outcome, outcome)) return;
    entry.outcome = outcome;
    this.#options.onOutcome(claim, outcome);
  }
}

function mayWriteNow(slot: Slot, plan: Plan, claims: readonly Claim[]): boolean {
  const now = performance.now();
  if (isRepair(slot, plan, claims) && slot.contest.waitToRepair(now) > 0) return false;
  slot.lastWriteAt = now;
  return true;
}

/** A write that no new or changed claim asks for. */
function isRepair(slot: Slot, plan: Plan, claims: readonly Claim[]): boolean {
  return claims.every((claim, index) => !plan.verdicts[index]?.acts || slot.entryOf(claim)?.wasSynced);
}
