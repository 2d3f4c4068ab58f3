import { type Condition, MAX_MESSAGE_LENGTH } from '../api/status.js';
import { STORE_ERROR_REASONS, type StoreError } from '../stores/errors.js';
import type { ClaimResult } from '../sync/result.js';

/** Every reason that a condition can give. Each is explained in docs/operate.md. */
export const REASONS = [
  ...STORE_ERROR_REASONS,
  ...(['Synced', 'Connected', 'Suspended', 'InvalidSpec', 'Conflict', 'Drifted', 'Contested', 'AccessDenied'] as const),
  ...([
    'IntentNotRecorded',
    'InUse',
    'RecentlyInUse',
    'RegistryUnreachable',
    'CenterNotFound',
    'AwaitingShard',
    'SecretNotFound',
  ] as const),
  ...(['WatchBroken', 'RemovalDelayed', 'CenterMoved', 'Verified', 'Unverified'] as const),
];

export type Reason = (typeof REASONS)[number];

/** Whether something is ready and why, before it is put into conditions. */
export interface Readiness {
  readonly reason: Reason;
  readonly message: string;
  /** It takes a change, not just time, to go on. */
  readonly stalled?: boolean | undefined;
}

export function isFine({ reason }: Readiness): boolean {
  return reason === 'Synced' || reason === 'Connected';
}

export function isFailure(readiness: Readiness): boolean {
  return !isFine(readiness) && readiness.reason !== 'Suspended';
}

export function readinessOfError({ reason, message, transient }: StoreError): Readiness {
  return { reason, message, stalled: !transient };
}

/** Undefined while the claim has no answer yet, and for the answers that only a removal gets. */
export function readinessOfResult(result: ClaimResult | undefined): Readiness | undefined {
  if (!result) return undefined;
  const { state, message = '', stalled } = result;
  if (state === 'Released' || state === 'Held' || state === 'Waiting') return undefined;
  return { reason: state, message, stalled: stalled ?? (state !== 'Synced' && state !== 'Contested') };
}

/** The one to show of several: a stalled one, else any other that is not fine. */
export function worstOf<Item extends Readiness>(all: readonly Item[]): Item | undefined {
  return all.find((readiness) => readiness.stalled) ?? all.find((readiness) => !isFine(readiness));
}

/** What a condition is compared with, and stamped with. */
export interface ConditionHistory {
  readonly generation: number;
  readonly status: { readonly conditions?: readonly Condition<string>[] | undefined };
}

/** `Ready` always; for a failure also either `Stalled` or `Reconciling`, as kstatus expects. */
export function conditionsOf(readiness: Readiness, resource: ConditionHistory): Condition[] {
  if (!isFailure(readiness)) return [conditionOf('Ready', isFine(readiness) ? 'True' : 'Unknown', readiness, resource)];
  return [
    conditionOf('Ready', 'False', readiness, resource),
    conditionOf(readiness.stalled ? 'Stalled' : 'Reconciling', 'True', readiness, resource),
  ];
}

export function conditionOf<const Type extends string>(
  type: Type,
  status: Condition['status'],
  { reason, message }: Readiness,
  resource: ConditionHistory,
): Condition<Type> {
  const earlier = findCondition(resource, type);
  const lastTransitionTime =
    earlier?.status === status ? earlier.lastTransitionTime : new Date().toISOString().replace(/\.\d+/, '');
  return { type, status, reason, message: clip(message), observedGeneration: resource.generation, lastTransitionTime };
}

export function findCondition({ status }: ConditionHistory, type: string): Condition<string> | undefined {
  return status.conditions?.find((condition) => condition.type === type);
}

/** Cuts between characters, since half a surrogate pair would come back from the API server as another one. */
export function clip(message: string): string {
  return message.length <= MAX_MESSAGE_LENGTH
    ? message
    : `${message.slice(0, MAX_MESSAGE_LENGTH - 1).replace(/[\uD800-\uDBFF]$/, '')}…`;
}
