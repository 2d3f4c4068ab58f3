import type { RecordId } from '../dubbo/identity.js';
import type { Store } from '../stores/contract.js';
import { StoreError } from '../stores/errors.js';
import { type Priority, type QueueObserver, WorkQueue } from '../support/work-queue.js';
import { type Claim, isIdle } from './claim.js';
import { type Convergence, type ConvergeOptions, converge } from './converge.js';
import type { RemovalGuard } from './hold.js';
import { KeyState } from './key-state.js';
import type { Plan, PlanPolicy } from './plan-types.js';
import { CONTESTED, type ClaimResult, isTemporary, sameResult } from './result.js';

const CONCURRENCY = 128;
/** A stalled key is still tried now and then: the fix may be one that no event announces, such as a changed ACL. */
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
  readonly removalsPaused?: (record: RecordId) => PlanPolicy['removalsPaused'];
  readonly onRemoval?: ConvergeOptions['onRemoval'];
  readonly queueObserver?: QueueObserver;
  /** The claim's result has changed. */
  readonly onResult: (claim: Claim, result: ClaimResult) => void;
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
  readonly #keys = new Map<string, KeyState>();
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
    if (cyclePeriodMs !== undefined) this.#cycle ??= setInterval(() => this.#enqueueAll('idle'), cyclePeriodMs).unref();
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
      const state = this.#keys.get(key) ?? this.#track(key);
      if (!state.setClaims(claimant, own)) continue;
      state.failures = 0;
      if (state.claimants > 0) {
        this.#enqueueChange(key, state, priority);
      } else {
        state.stopWatching();
        this.#keys.delete(key);
      }
    }
  }

  /** Undefined until a pass has looked at this very claim. */
  resultOf(claim: Claim): ClaimResult | undefined {
    return this.#keys.get(claim.key)?.find(claim)?.result;
  }

  /** Verifies every key, with a fresh count of retries. Call it whenever the store comes up. */
  resync(): void {
    for (const state of this.#keys.values()) state.failures = 0;
    this.#enqueueAll('background');
  }

  #enqueueAll(priority: Priority): void {
    for (const key of this.#keys.keys()) this.queue.add(key, priority);
  }

  #track(key: string): KeyState {
    // Just after our own write, an announcement is most likely its echo, and no reason to hurry.
    const onChange = (): void =>
      this.queue.add(key, performance.now() - state.lastWriteAt < ECHO_MS ? 'background' : 'urgent');
    const state: KeyState = new KeyState(this.#store.watch(key, onChange));
    this.#keys.set(key, state);
    return state;
  }

  /** Lets changes to a mapping with many claimants gather, so that they share a write. Repairs never wait here. */
  #enqueueChange(key: string, state: KeyState, priority: Priority): void {
    const spacing = Math.min(LONGEST_BATCH_MS, BATCH_MS_PER_CLAIMANT * (state.claimants - 1));
    const moreToCome = state.claims.some((claim) => claim.mode === 'announce');
    const wait = moreToCome ? spacing : state.lastWriteAt + spacing - performance.now();
    if (wait > 0) this.queue.addAfter(key, wait, priority);
    else this.queue.add(key, priority);
  }

  async #sync(key: string): Promise<void> {
    const state = this.#keys.get(key);
    if (!state || state.claims.every(isIdle)) return;
    try {
      const convergence = await converge(this.#store, key, {
        claims: () => state.claims,
        guard: this.#options.guard,
        onRemoval: this.#options.onRemoval,
        removalsPaused: () => state.claims[0] && this.#options.removalsPaused?.(state.claims[0].id),
        established: state.established,
        isIncumbent: (claim) => state.find(claim)?.incumbent ?? false,
        permit: (plan, claims) => mayWriteNow(state, plan, claims),
      });
      state.failures = 0;
      if (convergence.ending === 'done') this.#succeeded(key, state, convergence);
      else this.#contested(key, state, convergence);
    } catch (error) {
      this.#failed(key, state, StoreError.from(error));
    }
  }

  #succeeded(key: string, state: KeyState, { claims, plan }: Convergence): void {
    const now = performance.now();
    if (plan.action && isRepair(state, plan, claims)) state.backoff.repaired(now);
    const untilCalm = state.backoff.waitForCalm(now);
    if (untilCalm > 0) this.queue.addAfter(key, untilCalm);
    if (plan.results.some(isTemporary)) this.queue.addAfter(key, this.#options.retryPeriodMs);

    claims.forEach((claim, index) => {
      const tracked = state.find(claim);
      const result = plan.results[index];
      if (!tracked || !result) return;
      if (result.acts) this.#options.onWritten?.(claim, tracked.wasSynced ?? false);
      if (result.state === 'Synced') state.established = tracked.wasSynced = true;
      if (result.state === 'Synced' || result.state === 'Conflict')
        tracked.incumbent = result.state === 'Synced' && claim.mode === 'enforce';
      const stillContested = untilCalm > 0 && result.state === 'Synced' && tracked.result === CONTESTED;
      if (!stillContested) this.#report(state, claim, result);
    });
  }

  #contested(key: string, state: KeyState, { ending, claims, plan }: Convergence): void {
    const wait = ending === 'refused' ? state.backoff.waitToRepair(performance.now()) : this.#options.retryPeriodMs;
    this.queue.addAfter(key, wait, 'urgent');
    claims.forEach((claim, index) => {
      if (plan.results[index]?.acts) this.#report(state, claim, CONTESTED);
    });
  }

  #failed(key: string, state: KeyState, error: StoreError): void {
    const { retryTimes, retryPeriodMs } = this.#options;
    const stalled = !error.transient || ++state.failures > retryTimes;
    this.queue.addAfter(key, stalled ? Math.max(STALLED_RETRY_MS, retryPeriodMs) : retryPeriodMs);
    for (const claim of state.claims)
      this.#report(state, claim, { state: error.reason, message: error.message, stalled });
  }

  #report(state: KeyState, claim: Claim, result: ClaimResult): void {
    const tracked = state.find(claim);
    if (!tracked || sameResult(tracked.result, result)) return;
    tracked.result = result;
    this.#options.onResult(claim, result);
  }
}

function mayWriteNow(state: KeyState, plan: Plan, claims: readonly Claim[]): boolean {
  const now = performance.now();
  if (isRepair(state, plan, claims) && state.backoff.waitToRepair(now) > 0) return false;
  state.lastWriteAt = now;
  return true;
}

/** A write that no new or changed claim asks for. */
function isRepair(state: KeyState, plan: Plan, claims: readonly Claim[]): boolean {
  return claims.every((claim, index) => !plan.results[index]?.acts || state.find(claim)?.wasSynced);
}
