import type { Store, Stored } from '../stores/contract.js';
import { pause } from '../support/timing.js';
import type { Claim } from './claim.js';
import { type Hold, isHold, type RemovalGuard } from './hold.js';
import { plan } from './plan.js';
import type { Action, Plan, PlanPolicy } from './plan-types.js';
import { type Removal, removalsIn } from './removals.js';

const CAS_RETRIES = 6;
const CAS_JITTER_MS = 100;

export interface ConvergeOptions extends Pick<PlanPolicy, 'established' | 'isIncumbent'> {
  /** Every claim on the key. Asked after each wait; it must give the same array for as long as they are unchanged. */
  readonly claims: () => readonly Claim[];
  readonly guard?: RemovalGuard | undefined;
  /** Asked for each plan. */
  readonly removalsPaused?: (() => PlanPolicy['removalsPaused']) | undefined;
  /** Not `confirmed` when the store's answer was lost, so that it may or may not have happened. */
  readonly onRemoval?: ((removal: Removal, confirmed: boolean) => void) | undefined;
  /** The last word before a write. Refusing makes a dry run. */
  readonly permit?: (plan: Plan, claims: readonly Claim[]) => boolean;
}

export interface Convergence {
  /** `refused` by `permit`, or `raced` out of every attempt; then the plan has not been carried out. */
  readonly ending: 'done' | 'refused' | 'raced';
  readonly claims: readonly Claim[];
  /** What the plan was made for. */
  readonly stored: Stored | undefined;
  readonly plan: Plan;
}

/** Brings one key to what its claims want: read, plan, compare-and-set, and start over on a conflict. */
export async function converge(store: Store, key: string, options: ConvergeOptions): Promise<Convergence> {
  for (let attempt = 0; ; attempt++) {
    const stored = await store.read(key, options.claims()[0]?.value);
    const claims = options.claims();
    const { decided, tell } = await decide(claims, stored?.value, options);

    const end = (ending: Convergence['ending']): Convergence => ({ ending, claims, stored, plan: decided });
    const action = decided.action ?? clearingExpiry(stored, claims, decided);
    if (!action) return end('done');
    if (options.permit?.(decided, claims) === false) return end(decided.action ? 'refused' : 'done');
    // A claim that arrived while the guard was asked may want what the plan removes.
    if (claims === options.claims() && (await told(carryOut(store, key, action, stored), tell))) return end('done');
    if (attempt === CAS_RETRIES) return end('raced');
    await pause(Math.random() * CAS_JITTER_MS * (attempt / 2));
  }
}

/** The plan once the guard has had its say, and the function that tells of its removals. */
async function decide(
  claims: readonly Claim[],
  stored: string | undefined,
  { established, isIncumbent, removalsPaused, guard, onRemoval }: ConvergeOptions,
): Promise<{ decided: Plan; tell: (confirmed: boolean) => void }> {
  const planWith = (holds?: readonly Hold[]): Plan =>
    plan(claims, stored, { established, isIncumbent, holds, removalsPaused: removalsPaused?.() });
  const first = planWith();
  const answers =
    guard && claims[0] && first.removals.length > 0 ? await guard(claims[0].id, first.removals, stored) : [];
  const decided = answers.length > 0 ? planWith(answers.filter(isHold)) : first;
  const tell = (confirmed: boolean): void => {
    if (onRemoval) for (const removal of removalsIn(decided, claims, stored, answers)) onRemoval(removal, confirmed);
  };
  return { decided, tell };
}

/** A provider that writes the same record may add an expiry. Clearing it changes no content, so it is neither drift nor a repair. */
function clearingExpiry(stored: Stored | undefined, claims: readonly Claim[], { results }: Plan): Action | undefined {
  if (stored?.expiresInMs === undefined) return undefined;
  const isDeclared = claims.some(({ mode }, index) => mode === 'enforce' && results[index]?.state === 'Synced');
  return isDeclared ? { type: 'write', value: stored.value } : undefined;
}

function carryOut(store: Store, key: string, action: Action, stored: Stored | undefined): Promise<boolean> {
  if (action.type === 'write') return store.write(key, action.value, stored);
  return stored ? store.remove(key, stored) : Promise.resolve(true);
}

async function told(change: Promise<boolean>, tell: (confirmed: boolean) => void): Promise<boolean> {
  const applied = await change.catch((error: unknown) => {
    tell(false);
    throw error;
  });
  if (applied) tell(true);
  return applied;
}
