import type { RecordId } from '../dubbo/identity.js';

/** Why a revision or a mapping name cannot be removed yet. */
export interface Hold {
  /** The revision, or the name. */
  readonly subject: string;
  readonly reason: 'InUse' | 'RegistryUnreachable';
  /** `host:port` of the live instances that need it. */
  readonly instances: readonly string[];
  readonly message: string;
}

/** Says which of these revisions or mapping names are in use. Never rejects: what it cannot know, it holds. */
export type RemovalGuard = (record: RecordId, subjects: readonly string[]) => Promise<readonly Hold[]>;

/** What becomes true of one claim once the plan's action has been carried out. */
export interface Verdict {
  readonly state: 'Synced' | 'Released' | 'Held' | 'Waiting' | 'Drifted' | 'Conflict' | 'ForeignRecord';
  readonly message?: string;
  /** The action is needed for this claim's sake. */
  readonly acts?: boolean;
  readonly holds?: readonly Hold[];
}

export type Action = { readonly type: 'write'; readonly value: string } | { readonly type: 'remove' };

export interface Plan {
  /** Undefined when the store is to be left as it is. */
  readonly action: Action | undefined;
  /** One for each claim, in the order given. */
  readonly verdicts: readonly Verdict[];
  /** The revision or the mapping names that the action removes and that a `RemovalGuard` may hold. */
  readonly removals: readonly string[];
}

export interface PlanPolicy {
  /** As `Claim.established`, for a caller that has seen this key hold its record. */
  readonly established?: boolean | undefined;
  readonly holds?: readonly Hold[] | undefined;
}

export const SYNCED: Verdict = { state: 'Synced' };
export const RELEASED: Verdict = { state: 'Released' };
export const WAITING: Verdict = { state: 'Waiting' };

export const FOREIGN: Verdict = {
  state: 'ForeignRecord',
  message: 'the key holds something that is not a Dubbo record of this kind; choose other names, or remove that value',
};

export function drifted(difference: string): Verdict {
  return { state: 'Drifted', message: `${difference}; set driftPolicy to Correct to have it written` };
}
