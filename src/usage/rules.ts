import type { TableRow } from '../support/decision-table.js';

// May a revision, a mapping name or a definition of an application go? Only `unused` lets it.

/** How long absence must last, unless the user says otherwise. */
export const GRACE_PERIOD_MS = 60_000;

export interface UsageFacts {
  /**
   * What the registry says of the record itself. `needed`: an instance advertises the revision or serves the interface.
   * `doubtful`: one may serve it. `recent`: it was one of those less than the grace period ago.
   */
  readonly sign: 'needed' | 'doubtful' | 'recent' | 'none';
  /**
   * `running`: it has an instance whose revision could take this record's place. `inOtherCluster`: its instances all
   * have another `REGISTRY_CLUSTER`. `unmatched`: it has instances that cannot be told to be either.
   */
  readonly application: 'running' | 'inOtherCluster' | 'unmatched' | 'providersOnly' | 'absent';
  /** `owner`: a resource or a manifest gives up its own. `sweep`: nobody has asked for this one. `retire`: all of an application. */
  readonly remover: 'owner' | 'sweep' | 'retire';
  /** For a name: a revision of the application that stays lists the interface. */
  readonly listed: boolean;
}

export type Usage = 'inUse' | 'unused' | 'unknown';

/** The rule that decided, from which the evidence is worded. */
export type Ground =
  | 'needed'
  | 'doubtful'
  | 'recent'
  | 'providersOnly'
  | 'inOtherCluster'
  | 'notRetired'
  | 'idle'
  | 'unmatched'
  | 'listed'
  | 'superseded'
  | 'unneeded';

export interface Ruling {
  readonly usage: Usage;
  readonly ground: Ground;
}

const ruling = (usage: Usage, ground: Ground): Ruling => ({ usage, ground });

const UNSEEN = { sign: ['none'] } as const;
const RETIRE = { ...UNSEEN, remover: ['retire'] } as const;
const SWEEP = { ...UNSEEN, remover: ['sweep'] } as const;

export const USAGE: readonly TableRow<UsageFacts, Ruling>[] = [
  { when: { sign: ['needed'] }, then: ruling('inUse', 'needed') },
  { when: { sign: ['doubtful'] }, then: ruling('unknown', 'doubtful') },
  // An instance that registers again does not write its records again.
  { when: { sign: ['recent'] }, then: ruling('unknown', 'recent') },
  // Both are signs of instances in a place that we do not see.
  { when: { ...UNSEEN, application: ['providersOnly'] }, then: ruling('unknown', 'providersOnly') },
  { when: { ...UNSEEN, application: ['inOtherCluster'] }, then: ruling('unknown', 'inOtherCluster') },

  {
    when: { ...UNSEEN, remover: ['owner'], application: ['running', 'unmatched', 'absent'] },
    then: ruling('unused', 'unneeded'),
  },

  { when: { ...RETIRE, application: ['absent'], listed: [true] }, then: ruling('unknown', 'listed') },
  { when: { ...RETIRE, application: ['absent'], listed: [false] }, then: ruling('unused', 'unneeded') },
  { when: { ...RETIRE, application: ['running', 'unmatched'] }, then: ruling('inUse', 'notRetired') },

  // Where nobody has asked, not being seen is too little: something must be seen in the record's place.
  { when: { ...SWEEP, application: ['absent'] }, then: ruling('unknown', 'idle') },
  { when: { ...SWEEP, application: ['unmatched'] }, then: ruling('unknown', 'unmatched') },
  { when: { ...SWEEP, application: ['running'], listed: [true] }, then: ruling('unknown', 'listed') },
  { when: { ...SWEEP, application: ['running'], listed: [false] }, then: ruling('unused', 'superseded') },
];
