import { type Condition, MAX_MESSAGE_LENGTH } from '../api/status.js';
import { STORE_ERROR_REASONS, type StoreError } from '../stores/errors.js';
import type { Outcome } from '../sync/outcome.js';

/** Every reason that a condition can give. Each is explained in docs/operate.md. */
export const REASONS = [
  ...STORE_ERROR_REASONS,
  ...(['Synced', 'Connected', 'Suspended', 'InvalidSpec', 'Conflict', 'Drifted', 'Contested', 'AccessDenied'] as const),
  ...(['IntentNotRecorded', 'InUse', 'RegistryUnreachable', 'CenterNotFound', 'SecretNotFound'] as const),
];

export type Reason = (typeof REASONS)[number];

/** How something stands, before it is put into conditions. */
export interface Standing {
  readonly reason: Reason;
  readonly message: string;
  /** It takes a change, not just time, to go on. */
  readonly stalled?: boolean | undefined;
}

export function isFine({ reason }: Standing): boolean {
  return reason === 'Synced' || reason === 'Connected';
}

export function isFailure(standing: Standing): boolean {
  return !isFine(standing) && standing.reason !== 'Suspended';
}

export function standingOfError({ reason, message, transient }: StoreError): Standing {
  return { reason, message, stalled: !transient };
}

/** Undefined while the claim has no answer yet, and for the answers that only a removal gets. */
export function standingOfOutcome(outcome: Outcome | undefined): Standing | undefined {
  if (!outcome) return undefined;
  const { state, message = '', stalled } = outcome;
  if (state === 'Released' || state === 'Held' || state === 'Waiting') return undefined;
  return { reason: state, message, stalled: stalled ?? (state !== 'Synced' && state !== 'Contested') };
}

/** The one to show of several: a stalled one, else any other that is not fine. */
export function worstOf<Item extends Standing>(standings: readonly Item[]): Item | undefined {
  return standings.find((standing) => standing.stalled) ?? standings.find((standing) => !isFine(standing));
}

/** `Ready` always; for a failure also either `Stalled` or `Reconciling`, as kstatus expects. */
export function conditionsOf(
  standing: Standing,
  observedGeneration: number,
  previous: readonly Condition[] = [],
): Condition[] {
  const { reason, stalled } = standing;
  const message = clip(standing.message);
  const condition = (type: Condition['type'], status: Condition['status']): Condition => {
    const unchanged = previous.find((earlier) => earlier.type === type && earlier.status === status);
    const lastTransitionTime = unchanged?.lastTransitionTime ?? new Date().toISOString().replace(/\.\d+/, '');
    return { type, status, reason, message, observedGeneration, lastTransitionTime };
  };
  if (!isFailure(standing)) return [condition('Ready', isFine(standing) ? 'True' : 'Unknown')];
  return [condition('Ready', 'False'), condition(stalled ? 'Stalled' : 'Reconciling', 'True')];
}

export function readyOf({
  conditions,
}: {
  readonly conditions?: readonly Condition[] | undefined;
}): Condition | undefined {
  return conditions?.find((condition) => condition.type === 'Ready');
}

/** Cuts between characters, since half a surrogate pair would come back from the API server as another one. */
export function clip(message: string): string {
  return message.length <= MAX_MESSAGE_LENGTH
    ? message
    : `${message.slice(0, MAX_MESSAGE_LENGTH - 1).replace(/[\uD800-\uDBFF]$/, '')}…`;
}
