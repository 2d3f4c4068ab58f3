import { describeRecord } from '../../dubbo/identity.js';
import { groupBy } from '../../support/group-by.js';
import type { DesiredRecord } from '../../sync/record.js';
import type { RegistrySnapshot } from '../../usage/registry-snapshot.js';
import type { Question } from '../../usage/judge.js';
import type { RuleName } from '../../usage/rules.js';
import { applicationsOf } from '../records/filters.js';
import type { Candidate } from './candidates.js';

export interface Rules {
  readonly keep?: number | undefined;
  /** In milliseconds. */
  readonly olderThan?: number | undefined;
  readonly application?: string | undefined;
}

/** Names the resource that claims a key, or one name in the mapping there. */
export type Claimed = (key: string, name?: string) => string | undefined;

/** What the plan says of a candidate that no live instance is seen to need. */
export interface Decision {
  readonly candidate: Candidate;
  readonly goes: boolean;
  /** The rule of the gate. With one that lets the candidate go, it may still stay for another reason. */
  readonly rule: RuleName;
  readonly why: string;
}

interface Scope extends Rules {
  readonly claimed?: Claimed | undefined;
  readonly now: number;
}

/** Pure. */
export function planPrune(candidates: readonly Candidate[], snapshot: RegistrySnapshot, scope: Scope): Decision[] {
  const own = candidates.filter(({ application }) => application === (scope.application ?? application));
  const ofKind = (kind: string): Candidate[] => own.filter(({ id }) => id.kind === kind);
  const decide = (some: readonly Candidate[], listerOf?: Lister): Decision[] =>
    some.flatMap((candidate) => decisionOn(candidate, snapshot, scope, listerOf?.(candidate)) ?? []);

  const revisions = withNewestKept(decide(ofKind('app')), scope.keep ?? 0);
  const going = new Set(revisions.filter(({ goes }) => goes).map(({ candidate }) => candidate));
  const names = decide(ofKind('mapping'), listerAmong(ofKind('app').filter((candidate) => !going.has(candidate))));
  const definitions = ofKind('definition');
  if (scope.application !== undefined) return [...revisions, ...names, ...decide(definitions)];
  return [...revisions, ...names, ...withCopiesOnly(decide(definitions.filter(isInChild)), definitions)];
}

export function removerOf({ application }: Rules): Question['remover'] {
  return application === undefined ? 'prune' : 'retire';
}

/** False for what no plan under these rules can remove, which saves a closer look at it. */
export function mayConcern(record: DesiredRecord, { application }: Rules): boolean {
  if (application !== undefined) return applicationsOf(record).includes(application);
  return record.id.kind !== 'definition' || record.olderLayout !== undefined;
}

type Lister = (name: Candidate) => string | undefined;

/** Gives one of these revisions that is of a name's application and lists its interface. */
export function listerAmong(staying: readonly Candidate[]): Lister {
  const byApplication = groupBy(staying, ({ application }) => application);
  return ({ id, application }) => {
    const lister = byApplication
      .get(application)
      ?.find(({ interfaces }) => id.kind === 'mapping' && interfaces.includes(id.interfaceName));
    return lister?.id.kind === 'app' ? lister.id.revision : undefined;
  };
}

function decisionOn(
  candidate: Candidate,
  snapshot: RegistrySnapshot,
  scope: Scope,
  listedBy: string | undefined,
): Decision | undefined {
  const { id: record, application, clusters, key } = candidate;
  const remover = removerOf(scope);
  const { usage, rule, message } = snapshot.judge({ record, application, remover, clusters, listedBy });
  if (rule === 'needed' || rule === 'doubtful') return undefined;

  const claimant = scope.claimed?.(key, record.kind === 'mapping' ? application : undefined);
  const obstacle =
    (claimant && `${claimant} claims it`) ??
    (usage === 'unused' ? (candidate.flaw ?? reasonOfAge(candidate, scope)) : message);
  return { candidate, goes: obstacle === undefined, rule, why: obstacle ?? message };
}

function reasonOfAge({ id, modifiedAt }: Candidate, { keep, olderThan, now }: Scope): string | undefined {
  if (modifiedAt === undefined)
    return olderThan || (keep && id.kind === 'app') ? 'the store does not tell its age' : undefined;
  return olderThan && now - modifiedAt < olderThan ? 'it was written too recently' : undefined;
}

/** Of each application's unused revisions, counting only those that a rollback could use. It needs one for each registry. */
function withNewestKept(decisions: readonly Decision[], keep: number): Decision[] {
  const usable = decisions
    .map(({ candidate }) => candidate)
    .filter(({ flaw, modifiedAt }) => !flaw && modifiedAt !== undefined);
  const peers = groupBy(usable, ({ application, clusters, olderLayout }) =>
    [application, clusters, olderLayout].join(),
  );
  const newest = new Set(
    [...peers.values()].flatMap((own) => own.sort((a, b) => (b.modifiedAt ?? 0) - (a.modifiedAt ?? 0)).slice(0, keep)),
  );
  return decisions.map((each) =>
    each.goes && newest.has(each.candidate) ? { ...each, goes: false, why: `it is among the newest ${keep}` } : each,
  );
}

/** Dubbo 2.7.0 and 2.7.1 keep a definition in a child of its node, which then keeps that node from being removed. */
export function isInChild({ key, olderLayout }: Candidate): boolean {
  return olderLayout !== undefined && key.endsWith('/service.data');
}

/** A child is a leftover once a newer Dubbo has written the definition itself. */
function withCopiesOnly(children: readonly Decision[], definitions: readonly Candidate[]): Decision[] {
  const current = new Set(definitions.filter(({ olderLayout }) => !olderLayout).map(({ id }) => describeRecord(id)));
  const why = 'it is the only copy of the definition; if the application is retired, name it with --application';
  return children.map((each) =>
    each.goes && !current.has(describeRecord(each.candidate.id)) ? { ...each, goes: false, why } : each,
  );
}
