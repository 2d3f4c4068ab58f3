import type { TableRow } from '../../support/decision-table.js';

// What becomes of a record that is in a resource's ledger and no longer in its spec: is it due, and how is it removed?

export interface RetentionFacts {
  /** `passive`: suspended, or with `driftPolicy: Report`. `invalid`: its spec cannot be read. */
  readonly resource: 'active' | 'deleting' | 'passive' | 'invalid';
  readonly deletionPolicy: 'Delete' | 'Retain';
  /** The record was written to a default center, which no longer is one. */
  readonly centerLostDefault: boolean;
  /** `droppedNames`: of the mapping that is being written. Revisions are `recent` up to `revisionHistoryLimit`. */
  readonly record: 'droppedNames' | 'recentRevision' | 'surplusRevision' | 'replaced';
  /** What the spec asks for in its place has been stored. */
  readonly successorStored: boolean;
}

/** `keep` it in the store and the ledger, `remove` it from both, or `forget` it: out of the ledger, left in the store. */
export type Retention = 'keep' | 'remove' | 'forget';

const ACTIVE = { resource: ['active'], centerLostDefault: [false] } as const;
const SUCCEEDED = { ...ACTIVE, successorStored: [true] } as const;

export const RETENTION: readonly TableRow<RetentionFacts, Retention>[] = [
  { when: { resource: ['passive', 'invalid'] }, then: 'keep' },
  { when: { resource: ['deleting'], deletionPolicy: ['Retain'] }, then: 'keep' },
  { when: { resource: ['deleting'], deletionPolicy: ['Delete'] }, then: 'remove' },
  // A center that stops being a default one loses no record, just as one that is deleted loses none.
  { when: { resource: ['active'], centerLostDefault: [true] }, then: 'keep' },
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
  { when: { ...SUCCEEDED, record: ['replaced'], deletionPolicy: ['Delete'] }, then: 'remove' },
];

export interface RemovalFacts {
  /** `misconfigured`: its own set-up is wrong. A center that is only down is `usable`. */
  readonly center: 'absent' | 'lacksSecret' | 'misconfigured' | 'usable';
  readonly deleting: boolean;
  /** Whether the center's `access` allows the spec, and it and the store allow this record. */
  readonly access: 'allowed' | 'specRefused' | 'recordRefused';
  /** The status says that another resource owns this key. */
  readonly lostConflict: boolean;
}

/**
 * `release` it, or only if the store holds this resource's own value; `wait` for the center to be fixed; or `abandon` it,
 * since no retry will help and waiting would block the deletion of the resource and of its namespace.
 */
export type Removal = 'release' | 'releaseOwnValue' | 'wait' | 'abandon';

export const REMOVAL: readonly TableRow<RemovalFacts, Removal>[] = [
  { when: { center: ['absent'] }, then: 'abandon' },
  { when: { center: ['lacksSecret'], deleting: [true] }, then: 'abandon' },
  { when: { center: ['misconfigured', 'usable'], deleting: [true], access: ['specRefused'] }, then: 'abandon' },
  { when: { center: ['lacksSecret', 'misconfigured'], deleting: [false] }, then: 'wait' },
  { when: { center: ['misconfigured'], deleting: [true], access: ['allowed', 'recordRefused'] }, then: 'wait' },
  { when: { center: ['usable'], access: ['recordRefused'] }, then: 'abandon' },
  { when: { center: ['usable'], deleting: [false], access: ['allowed', 'specRefused'] }, then: 'release' },
  { when: { center: ['usable'], deleting: [true], access: ['allowed'], lostConflict: [false] }, then: 'release' },
  // The loser of a conflict has the key in its ledger, but most likely never wrote it.
  {
    when: { center: ['usable'], deleting: [true], access: ['allowed'], lostConflict: [true] },
    then: 'releaseOwnValue',
  },
];
