import type { TableRow } from '../support/decision-table.js';

// May a revision, a mapping name or a definition of an application go? Only `unused` lets it.

/** How long absence must last, unless the user says otherwise. */
export const GRACE_PERIOD_MS = 60_000;

export interface UsageFacts {
  /**
   * What the registry says of the record itself. `needed`: an instance advertises the revision or serves the interface.
   * `doubtful`: one may serve it. `recent`: it was one of those less than the grace period ago.
   */
  readonly use: 'needed' | 'doubtful' | 'recent' | 'none';
  /**
   * `running`: it has an instance whose revision could take this record's place. `inOtherCluster`: its instances all
   * have another `REGISTRY_CLUSTER`. `unmatched`: it has instances that cannot be told to be either.
   */
  readonly application: 'running' | 'inOtherCluster' | 'unmatched' | 'providersOnly' | 'absent';
  /** `owner`: a resource or a manifest gives up its own. `prune`: nobody has asked for this one. `retire`: all of an application. */
  readonly remover: 'owner' | 'prune' | 'retire';
  /** For a name: a revision of the application that stays lists the interface. */
  readonly listed: boolean;
}

export type Usage = 'inUse' | 'unused' | 'unknown';

/** The rule that decided, from which the evidence is worded. */
export type RuleName =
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

export interface RuleResult {
  readonly usage: Usage;
  readonly rule: RuleName;
}

const answer = (usage: Usage, rule: RuleName): RuleResult => ({ usage, rule });

const UNSEEN = { use: ['none'] } as const;
const RETIRE = { ...UNSEEN, remover: ['retire'] } as const;
const PRUNE = { ...UNSEEN, remover: ['prune'] } as const;

export const USAGE: readonly TableRow<UsageFacts, RuleResult>[] = [
  { when: { use: ['needed'] }, then: answer('inUse', 'needed') },
  { when: { use: ['doubtful'] }, then: answer('unknown', 'doubtful') },
  // An instance that registers again does not write its records again.
  { when: { use: ['recent'] }, then: answer('unknown', 'recent') },
  // Both point to instances in a place that we do not see.
  { when: { ...UNSEEN, application: ['providersOnly'] }, then: answer('unknown', 'providersOnly') },
  { when: { ...UNSEEN, application: ['inOtherCluster'] }, then: answer('unknown', 'inOtherCluster') },

  {
    when: { ...UNSEEN, remover: ['owner'], application: ['running', 'unmatched', 'absent'] },
    then: answer('unused', 'unneeded'),
  },

  { when: { ...RETIRE, application: ['absent'], listed: [true] }, then: answer('unknown', 'listed') },
  { when: { ...RETIRE, application: ['absent'], listed: [false] }, then: answer('unused', 'unneeded') },
  { when: { ...RETIRE, application: ['running', 'unmatched'] }, then: answer('inUse', 'notRetired') },

  // Where nobody has asked, not being seen is too little: something must be seen in the record's place.
  { when: { ...PRUNE, application: ['absent'] }, then: answer('unknown', 'idle') },
  { when: { ...PRUNE, application: ['unmatched'] }, then: answer('unknown', 'unmatched') },
  { when: { ...PRUNE, application: ['running'], listed: [true] }, then: answer('unknown', 'listed') },
  { when: { ...PRUNE, application: ['running'], listed: [false] }, then: answer('unused', 'superseded') },
];
