import type { TableRow } from '../../support/decision-table.js';
import type { DeletionStage } from './deletions.js';

// What becomes of a record that is in a resource's ledger and no longer in its spec: is it due, and how is it removed?

export interface RetentionFacts {
  /** `passive`: suspended, or with `driftPolicy: Report`. `invalid`: its spec cannot be read. */
  readonly resource: 'active' | 'deleting' | 'passive' | 'invalid';
  readonly deletionPolicy: 'Delete' | 'Retain';
  /** Since the record was written, the center has ceased to be a default one, or has got another address. */
  readonly center: 'unchanged' | 'lostDefault' | 'moved';
  /** `droppedNames`: of the mapping that is being written. Revisions are `recent` up to `revisionHistoryLimit`. */
  readonly record: 'droppedNames' | 'recentRevision' | 'surplusRevision' | 'replaced';
  /** What the spec asks for in its place has been stored. */
  readonly successorStored: boolean;
}

/**
 * `keep` it in the store and the ledger; `forget` it: out of the ledger, left in the store; `remove` it from both; or
 * `giveUp` on it: remove it, unless it is a revision that another resource of the application takes over.
 */
export type Retention = 'keep' | 'forget' | 'remove' | 'giveUp';

const ACTIVE = { resource: ['active'], center: ['unchanged'] } as const;
const SUCCEEDED = { ...ACTIVE, successorStored: [true] } as const;

export const RETENTION: readonly TableRow<RetentionFacts, Retention>[] = [
  { when: { resource: ['passive', 'invalid'] }, then: 'keep' },
  { when: { resource: ['deleting'], deletionPolicy: ['Retain'] }, then: 'keep' },
  { when: { resource: ['deleting'], deletionPolicy: ['Delete'] }, then: 'giveUp' },
  // A change to a center removes no record, just as its deletion removes none. It may also be changed back.
  { when: { resource: ['active'], center: ['lostDefault', 'moved'] }, then: 'keep' },
  // They go in the same write that adds the new names.
  { when: { ...ACTIVE, record: ['droppedNames'] }, then: 'remove' },
  // The new record is written first.
  {
    when: { ...ACTIVE, record: ['recentRevision', 'surplusRevision', 'replaced'], successorStored: [false] },
    then: 'keep',
  },
  { when: { ...SUCCEEDED, record: ['recentRevision'] }, then: 'keep' },
  { when: { ...SUCCEEDED, record: ['surplusRevision'] }, then: 'remove' },
  { when: { ...SUCCEEDED, record: ['replaced'], deletionPolicy: ['Retain'] }, then: 'forget' },
  { when: { ...SUCCEEDED, record: ['replaced'], deletionPolicy: ['Delete'] }, then: 'giveUp' },
];

export interface RemovalFacts {
  /** `none` while the resource stays. */
  readonly deletion: DeletionStage | 'none';
  /** `misconfigured`: its own set-up is wrong. `moved`: the record is not where it now is. One that is only down is `usable`. */
  readonly center: 'absent' | 'moved' | 'lacksSecret' | 'misconfigured' | 'usable';
  /** Whether the center's `access` allows this record and a deleted resource's spec, and its store can hold the name. */
  readonly allowed: boolean;
  /** The status of a deleted resource says that another one owns this key. */
  readonly lostConflict: boolean;
  /** Another resource of the application that takes the revision over, and whether its ledger has it yet. */
  readonly heir: 'none' | 'chosen' | 'recorded';
}

/**
 * `release` it, or only if the store holds this resource's own value. `defer` that, or `wait` for the center to be fixed.
 * `offer` it to the heir, and then `forget` it. `abandon` it, where no retry will help and waiting would block the
 * deletion of the resource and of its namespace.
 */
export type Removal = 'release' | 'releaseOwnValue' | 'defer' | 'wait' | 'offer' | 'forget' | 'abandon';

const DUE = { deletion: ['none', 'confirmed'] } as const;
const REACHABLE = { ...DUE, center: ['usable'], allowed: [true] } as const;

export const REMOVAL: readonly TableRow<RemovalFacts, Removal>[] = [
  { when: { deletion: ['checking', 'delayed'] }, then: 'defer' },
  { when: { deletion: ['crdDeleted'] }, then: 'forget' },
  { when: { ...DUE, center: ['absent', 'moved'] }, then: 'abandon' },
  { when: { ...DUE, center: ['lacksSecret', 'misconfigured', 'usable'], allowed: [false] }, then: 'abandon' },
  { when: { deletion: ['confirmed'], center: ['lacksSecret'], allowed: [true] }, then: 'abandon' },
  { when: { deletion: ['none'], center: ['lacksSecret'], allowed: [true] }, then: 'wait' },
  { when: { ...DUE, center: ['misconfigured'], allowed: [true] }, then: 'wait' },
  // The loser of a conflict has the key in its ledger, but most likely never wrote it.
  { when: { ...REACHABLE, lostConflict: [true] }, then: 'releaseOwnValue' },
  { when: { ...REACHABLE, lostConflict: [false], heir: ['chosen'] }, then: 'offer' },
  { when: { ...REACHABLE, lostConflict: [false], heir: ['recorded'] }, then: 'forget' },
  { when: { ...REACHABLE, lostConflict: [false], heir: ['none'] }, then: 'release' },
];
