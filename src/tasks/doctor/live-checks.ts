import { groupBy } from '../../support/group-by.js';
import { count, shellWord } from '../../support/text.js';
import type { DescribedRevision } from '../../usage/live-revisions.js';
import type { UsageSnapshot } from '../../usage/snapshot.js';
import { candidatesIn } from '../prune/candidates.js';
import { type Decision, planPrune } from '../prune/plan.js';
import { isRemote, missingName, revisionFault, servedInterfaces, serviceFault } from './faults.js';
import type { Finding } from './finding.js';

const EMPTY_REGISTRY: Finding = {
  severity: 'warning',
  code: 'EmptyRegistry',
  keys: [],
  message: 'the registry has no provider at all, so nothing can be told to be unused',
  mend: 'if providers are running, give --registry with their address, group and namespace',
};

/** What shows beside the registry. */
export function checkAgainstRegistry(snapshot: UsageSnapshot): Finding[] {
  const records = snapshot.items.filter((item) => item.state === 'record').filter(({ entry }) => !entry.olderLayout);
  // Advice to remove is taken from the plan of prune itself.
  const plan = planPrune(
    snapshot.items.flatMap((item) => candidatesIn(item)),
    snapshot.withOtherGroups,
    { now: Date.now() },
  );
  return [
    ...(snapshot.isEmpty && records.length > 0 ? [EMPTY_REGISTRY] : []),
    ...snapshot.liveRevisions.filter(isRemote).flatMap((live) => revisionFindings(snapshot, live)),
    ...missingNames(snapshot),
    ...plan.flatMap(unservedName),
    ...unusedRevisions(plan),
  ];
}

function revisionFindings(snapshot: UsageSnapshot, live: DescribedRevision): Finding[] {
  const { exports, id } = live;
  const about = { severity: 'error', application: id.application } as const;
  if (typeof exports === 'string') {
    return [
      { ...about, code: exports === 'missing' ? 'MissingRevision' : 'Damaged', ...revisionFault(snapshot, live) },
    ];
  }
  const faults = [...exports.values()].flat().flatMap((service) => serviceFault(snapshot, live, service) ?? []);
  return faults.map((fault) => ({ ...about, code: 'UnusableService', ...fault }));
}

function missingNames(snapshot: UsageSnapshot): Finding[] {
  return [...new Set(snapshot.liveRevisions.map(({ id }) => id.application))].flatMap((application) =>
    [...servedInterfaces(snapshot, application)]
      .filter((interfaceName) => !snapshot.namesIn(interfaceName).includes(application))
      .map((name) => ({
        severity: 'error',
        code: 'MissingName',
        application,
        ...missingName(snapshot, name, application),
      })),
  );
}

function unservedName({ candidate: { id, key, application, olderLayout }, goes, rule }: Decision): Finding[] {
  if (id.kind !== 'mapping' || olderLayout) return [];
  const about = { severity: 'info', keys: [key], application } as const;
  if (goes) {
    const message = `${application} is running, and no longer serves ${id.interfaceName}`;
    return [{ ...about, code: 'DeadName', message, mend: 'dubbo-metadata prune' }];
  }
  const mend = `if it is retired, and not just scaled to zero: dubbo-metadata prune --application ${shellWord(application)}`;
  return rule === 'idle' ? [{ ...about, code: 'IdleName', message: `${application} has no live instance`, mend }] : [];
}

function unusedRevisions(plan: readonly Decision[]): Finding[] {
  const unused = plan
    .filter(({ candidate, goes }) => goes && candidate.id.kind === 'app')
    .map(({ candidate }) => candidate);
  return [...groupBy(unused, ({ application }) => application)].map(([application, own]) => {
    const bytes = own.reduce((sum, candidate) => sum + candidate.bytes, 0);
    return {
      severity: 'info',
      code: 'UnusedRevisions',
      keys: own.map(({ key }) => key),
      application,
      bytes,
      message: `${application} has ${count(own.length, 'revision')} that no instance advertises, ${count(bytes, 'byte')} in all`,
      mend: 'dubbo-metadata prune',
    };
  });
}
