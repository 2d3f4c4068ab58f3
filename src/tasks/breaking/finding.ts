import { groupBy } from '../../support/group-by.js';
import type { Consumer } from './consumers.js';
import type { Outcome } from './effects.js';
import type { Direction } from './model.js';
import { type Level, type RuleId, type Serialization, SERIALIZATIONS } from './rules.js';

export interface ServiceName {
  readonly interface: string;
  readonly version?: string;
  readonly group?: string;
}

/** What a caller will see, in one direction and with one serialization. */
export interface CallEffect {
  readonly direction: Direction;
  readonly serialization: Serialization;
  readonly outcome: Outcome;
  readonly detail?: string;
}

export interface Finding extends ServiceName {
  readonly rule: RuleId;
  readonly level: Level;
  /** The interface, method, class, field or constant, with its package. */
  readonly element: string;
  /** `change` and `effects` as sentences. */
  readonly message: string;
  readonly change: string;
  readonly effects: readonly CallEffect[];
  /** The methods whose calls can meet the change. Empty when it concerns the whole service. */
  readonly methods: readonly string[];
  /** Those that may be hit. Empty only when there are known consumers, and none of them has these methods. */
  readonly consumers: readonly Consumer[] | 'unknown';
  readonly file?: string;
  readonly line?: number;
}

/** A part of a service that could not be compared. */
export interface Unseen extends ServiceName {
  readonly element: string;
  readonly reason: string;
  readonly methods: readonly string[];
}

const OUTCOMES: Readonly<Record<Outcome, string>> = {
  works: 'works',
  unset: 'works, with a gap',
  fails: 'fails',
  silent: 'silently carries wrong data',
  'fails-or-silent': 'fails or silently carries wrong data',
};

/** One sentence for each way in which calls are affected, or one that says they are not. */
export function describeEffects(effects: readonly CallEffect[]): string[] {
  const felt = effects.filter(({ outcome }) => outcome !== 'works');
  if (felt.length === 0) return ['Calls keep working.'];
  const alike = groupBy(felt, ({ direction, outcome, detail }) => [direction, outcome, detail].join());
  return [...alike.values()].flatMap(([first, ...others]) => {
    if (!first) return [];
    const { direction, serialization, outcome, detail = '' } = first;
    const subject = others.length + 1 === SERIALIZATIONS.length ? 'A' : `With ${serialization}, a`;
    return `${subject} ${direction} ${OUTCOMES[outcome]}${/^(when|unless|on null)/.test(detail) ? '' : ':'} ${detail}.`;
  });
}

/** As Dubbo writes it: `group/interface:version`. */
export function describeService({ interface: name, version, group }: ServiceName): string {
  return `${group ? `${group}/` : ''}${name}${version ? `:${version}` : ''}`;
}
