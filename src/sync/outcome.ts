import type { StoreErrorReason } from '../stores/errors.js';
import type { Hold, Verdict } from './verdict.js';

/** Where a claim stands after the latest pass over its key. */
export interface Outcome {
  readonly state: Verdict['state'] | 'Contested' | StoreErrorReason;
  readonly message?: string | undefined;
  readonly holds?: readonly Hold[] | undefined;
  /** A store error that is permanent or has used up its retries. */
  readonly stalled?: boolean;
}

export const CONTESTED: Outcome = {
  state: 'Contested',
  message:
    'another writer keeps changing this record, so repairs are slowed down; stop that writer, or declare what it writes',
};

export function sameOutcome(a: Outcome | undefined, b: Outcome): boolean {
  const holdsOf = ({ holds }: Outcome): string => (holds?.length ? JSON.stringify(holds) : '');
  return a?.state === b.state && a.message === b.message && a.stalled === b.stalled && holdsOf(a) === holdsOf(b);
}
