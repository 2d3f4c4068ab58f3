import type { RecordId } from '../dubbo/identity.js';
import type { InterfaceProvider, Registration } from '../stores/registry-contract.js';
import { decide } from '../support/decision-table.js';
import type { UsageAnswer } from '../sync/hold.js';
import { addressesOf, type DescribedRevision, nameAddresses, summaryOf } from './live-revisions.js';
import { type RuleName, USAGE, type UsageFacts } from './rules.js';

/** May this record go, or for a mapping, this application's name in it? */
export interface Question {
  readonly record: RecordId;
  readonly application: string;
  readonly remover: UsageFacts['remover'];
  /** For a revision: those of its record. */
  readonly clusters?: readonly string[] | undefined;
  /** For a name: a revision that stays, and lists the interface. */
  readonly listedBy?: string | undefined;
}

/** What a registry shows of one application. */
export interface Registrations {
  readonly liveRevisions: readonly DescribedRevision[];
  /** Its own, and any that name no application. */
  readonly providers: readonly InterfaceProvider[];
}

interface Evidence {
  readonly users: readonly Registration[];
  readonly message: string;
}

/** The one answer to every remover, with its evidence. `missed` is what was seen until recently. Pure. */
export function judge(
  question: Question,
  seen: Registrations,
  missed?: Registrations,
): UsageAnswer & { readonly rule: RuleName } {
  const found = useOf(question, seen);
  const isUnused = (registrations: Registrations): boolean => judge(question, registrations).usage === 'unused';
  const isRecent = missed !== undefined && isUnused(seen) && !isUnused(joined(seen, missed));
  const { usage, rule } = decide(USAGE, {
    use: found?.use ?? (isRecent ? 'recent' : 'none'),
    application: stateOf(question, seen),
    remover: question.remover,
    listed: question.listedBy !== undefined,
  });
  const subject = question.record.kind === 'app' ? question.record.revision : question.application;
  if (rule === 'recent') return { ...recentlyInUse(subject), rule };
  const { users, message } = found ?? evidenceFor(rule, question, seen);
  if (usage === 'unused') return { usage, rule, subject, message };
  return { usage, rule, subject, message, reason: 'InUse', instances: addressesOf(users) };
}

export function recentlyInUse(subject: string): UsageAnswer {
  const message = `${subject} may have been in use a moment ago; it goes once it has been unseen for the whole grace period`;
  return { usage: 'unknown', subject, reason: 'RecentlyInUse', instances: [], message };
}

export function unchecked(subject: string, why: string): UsageAnswer {
  const message = `cannot tell whether ${subject} is in use, since the registry cannot be read: ${why}`;
  return { usage: 'unknown', subject, reason: 'RegistryUnreachable', instances: [], message };
}

export function listedIn(revision: string): string {
  return `revision ${revision} stays, and lists the interface`;
}

function joined(a: Registrations, b: Registrations): Registrations {
  return { liveRevisions: [...a.liveRevisions, ...b.liveRevisions], providers: [...a.providers, ...b.providers] };
}

type SeenUse = Evidence & { readonly use: 'needed' | 'doubtful' };

function useOf({ record, application }: Question, { liveRevisions, providers }: Registrations): SeenUse | undefined {
  const usedBy = (use: SeenUse['use'], users: readonly Registration[], say: (where: string) => string) =>
    users.length > 0 ? { use, users, message: say(nameAddresses(users)) } : undefined;
  // No call depends on a definition.
  if (record.kind === 'definition') return undefined;
  if (record.kind === 'app') {
    const users = instancesOf(liveRevisions.filter(({ id }) => id.revision === record.revision));
    return usedBy(
      'needed',
      users,
      (where) => `revision ${record.revision} of ${application} is advertised by ${where}`,
    );
  }

  const { interfaceName } = record;
  const serving = liveRevisions.filter(({ exports }) => typeof exports !== 'string' && exports.has(interfaceName));
  const undescribed = liveRevisions.filter(({ exports }) => typeof exports === 'string');
  const registeredAs = (name: string | undefined): InterfaceProvider[] =>
    providers.filter((each) => each.interfaceName === interfaceName && each.application === name);
  const serves = (where: string): string => `${application} serves ${interfaceName} at ${where}`;
  const mayServe = (why: string) => (where: string) => `${application} may serve ${interfaceName} at ${where}: ${why}`;
  return (
    usedBy('needed', instancesOf(serving), serves) ??
    usedBy(
      'doubtful',
      instancesOf(undescribed),
      mayServe([...new Set(undescribed.map(whyUndescribed))].join(', and ')),
    ) ??
    usedBy('needed', registeredAs(application), serves) ??
    usedBy('doubtful', registeredAs(undefined), mayServe('the registration names no application'))
  );
}

function whyUndescribed({ id, instances, exports }: DescribedRevision): string {
  if (exports === 'damaged') return `the record of revision ${id.revision} is damaged`;
  if (exports === 'unreadable') return `the record of revision ${id.revision} cannot be read`;
  return instances.some(({ remote }) => remote)
    ? `revision ${id.revision} has no record`
    : 'its metadata is local, so the center does not say what it exports';
}

function stateOf(question: Question, seen: Registrations): UsageFacts['application'] {
  if (successorsOf(question, seen).length > 0) return 'running';
  const own = seen.liveRevisions.filter((live) => !mayUseAnotherCenter(live));
  if (own.length > 0)
    return own.every(({ exports }) => summaryOf(exports).clusters.length > 0) ? 'inOtherCluster' : 'unmatched';
  if (providersOf(question, seen).length > 0) return 'providersOnly';
  return seen.liveRevisions.length > 0 ? 'unmatched' : 'absent';
}

function successorsOf({ clusters = [] }: Question, { liveRevisions }: Registrations): DescribedRevision[] {
  const own = liveRevisions.filter((live) => !mayUseAnotherCenter(live));
  if (clusters.length === 0) return own;
  const perCluster = clusters.map((name) => own.filter(({ exports }) => summaryOf(exports).clusters.includes(name)));
  return perCluster.every((some) => some.length > 0) ? [...new Set(perCluster.flat())] : [];
}

/** In another group and with no record here, it may be another application of the same name. */
function mayUseAnotherCenter({ instances, exports }: DescribedRevision): boolean {
  return typeof exports === 'string' && instances.every(({ inOtherGroup }) => inOtherGroup);
}

function providersOf({ application }: Question, { providers }: Registrations): InterfaceProvider[] {
  return providers.filter((each) => each.application === application);
}

function instancesOf(liveRevisions: readonly DescribedRevision[]): Registration[] {
  return liveRevisions.flatMap(({ instances }) => instances);
}

const NAME_THEM = 'name their registry with --registry or spec.registries';

function evidenceFor(rule: RuleName, question: Question, seen: Registrations): Evidence {
  const { record, application, clusters = [], listedBy } = question;
  const users = rule === 'providersOnly' ? providersOf(question, seen) : instancesOf(seen.liveRevisions);
  const where = nameAddresses(users);
  const revisions = (some: readonly DescribedRevision[]): string => some.map(({ id }) => id.revision).join(', ');
  const say = (message: string): Evidence => ({ users, message });
  switch (rule) {
    case 'providersOnly':
      return say(
        `${application} provides interfaces at ${where}, and no instance is seen; if it has any, ${NAME_THEM}`,
      );
    case 'inOtherCluster':
      return say(
        `the revision is for REGISTRY_CLUSTER ${clusters.join(', ')}, and ${application} is seen only in others; if it has instances there, ${NAME_THEM}`,
      );
    case 'notRetired':
      return say(`${application} is not retired: it runs at ${where}`);
    case 'idle':
      return say('the application may be scaled to zero; if it is retired, name it with --application');
    case 'unmatched':
      return say(`${application} runs at ${where}, but no record shows that those instances took this one's place`);
    case 'listed':
      return say(listedIn(listedBy ?? ''));
    case 'superseded':
      return say(`superseded: ${application} runs revision ${revisions(successorsOf(question, seen))}`);
    default:
      if (users.length === 0) return say(`${application} has no instance and no provider in the registry`);
      return say(
        `${application} runs only revision ${revisions(seen.liveRevisions)}${record.kind === 'mapping' ? ', without the interface' : ''}`,
      );
  }
}
