import type { StoreErrorReason } from '../stores/errors.js';
import type { Hold } from './hold.js';

/** Where one claim stands. A plan foresees it, and it becomes true once the plan's action has been carried out. */
export interface ClaimResult {
  readonly state:
    | (
        | 'Synced'
        | 'Released'
        | 'Held'
        | 'Waiting'
        | 'Drifted'
        | 'Conflict'
        | 'ForeignRecord'
        | 'Contested'
        | 'AccessDenied'
      )
    | StoreErrorReason;
  readonly message?: string | undefined;
  /** The plan's action is needed for this claim's sake. */
  readonly acts?: boolean | undefined;
  readonly holds?: readonly Hold[] | undefined;
  /** Whether it takes a change to go on, where the state alone does not say: for a store error, and for a conflict. */
  readonly stalled?: boolean | undefined;
}

export const SYNCED: ClaimResult = { state: 'Synced' };
export const RELEASED: ClaimResult = { state: 'Released' };
export const WAITING: ClaimResult = { state: 'Waiting' };

export const FOREIGN: ClaimResult = {
  state: 'ForeignRecord',
  message: 'the key holds something that is not a Dubbo record of this kind; choose other names, or remove that value',
};

export const CONTESTED: ClaimResult = {
  state: 'Contested',
  message:
    'another writer keeps changing this record, so repairs are slowed down; stop that writer, or declare what it writes',
};

export function drifted(difference: string): ClaimResult {
  return { state: 'Drifted', message: `${difference}; set driftPolicy to Correct to have it written` };
}

/** What stands in the way may pass with no change to the key, so the key has to be looked at again. */
export function isTemporary({ holds, stalled }: ClaimResult): boolean {
  return Boolean(holds?.length) || stalled === false;
}

export function sameResult(a: ClaimResult | undefined, b: ClaimResult): boolean {
  const holdsOf = ({ holds }: ClaimResult): string => (holds?.length ? JSON.stringify(holds) : '');
  return a?.state === b.state && a.message === b.message && a.stalled === b.stalled && holdsOf(a) === holdsOf(b);
}
