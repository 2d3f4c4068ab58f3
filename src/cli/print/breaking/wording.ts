import { groupBy } from '../../../support/group-by.js';
import { count } from '../../../support/text.js';
import type { BreakingReport } from '../../../tasks/breaking/breaking.js';
import type { Consumer } from '../../../tasks/breaking/consumers.js';
import { describeService, type Finding, type ServiceName } from '../../../tasks/breaking/finding.js';

const DAY_MS = 86_400_000;
const METHODS_SHOWN = 5;

export const DEFINITIONS_OMIT =
  'A side has only definitions, which do not show whether a class is Serializable. Compare two jars to see more.';

/** One change, with the finding of each service that it reaches. */
export interface SharedFinding extends Finding {
  readonly reaches: readonly Finding[];
}

/** A class that many services use would otherwise fill the page. */
export function shared(findings: readonly Finding[]): SharedFinding[] {
  const groups = groupBy(findings, ({ rule, element, message }) => [rule, element, message].join(' '));
  return [...groups.values()].flatMap((reaches) => reaches.slice(0, 1).map((first) => ({ ...first, reaches })));
}

/** `org.example.Orders:1.0.0 (find, get)` */
export function describeReach(reach: ServiceName & { readonly methods: readonly string[] }): string {
  const { methods } = reach;
  const more = methods.length - METHODS_SHOWN;
  const names = methods.slice(0, METHODS_SHOWN).join(', ') + (more > 0 ? ` and ${more} more` : '');
  return describeService(reach) + (names && ` (${names})`);
}

export function describeConsumers(findings: readonly Finding[]): string {
  const known = findings.flatMap(({ consumers }) => (consumers === 'unknown' ? [] : consumers));
  const names = [...new Map(known.map((consumer) => [consumer.application, describeConsumer(consumer)])).values()];
  const isPartial = findings.some(({ consumers }) => consumers === 'unknown');
  if (names.length > 0) return names.join(', ') + (isPartial ? ', and unknown others' : '');
  return isPartial ? 'unknown, since no consumer has a record' : 'no consumer that has a record; others are unknown';
}

function describeConsumer({ application, alive, generic, revision, startedAt }: Consumer): string {
  const days = startedAt && Math.floor((Date.now() - Date.parse(startedAt)) / DAY_MS);
  const age =
    typeof days === 'number' && !alive && `last started ${days > 0 ? `${count(days, 'day')} ago` : 'within a day'}`;
  const remarks = [alive && 'alive', generic && 'generic', revision && `revision ${revision}`, age].filter(Boolean);
  return application + (remarks.length > 0 ? ` (${remarks.join(', ')})` : '');
}

export function describeSummary({
  summary: { error, warning, info, ignored },
  services,
  unseen,
}: BreakingReport): string {
  const parts = [count(error, 'error'), count(warning, 'warning'), `${info} info`];
  if (ignored > 0) parts.push(`${ignored} ignored`);
  if (unseen.length > 0) parts.push(`${count(unseen.length, 'part')} not seen`);
  return `${count(services.length, 'service')}: ${parts.join(', ')}`;
}
