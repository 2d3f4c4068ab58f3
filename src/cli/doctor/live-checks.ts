import { groupBy } from '../../support/group-by.js';
import type { FoundRecord } from '../../sync/inventory.js';
import type { DescribedCohort } from '../../sync/usage.js';
import type { Census } from '../../sync/usage-census.js';
import { count } from '../shell/output.js';
import { isRemote, missingName, revisionFault, servedInterfaces, serviceFault } from './faults.js';
import { type Finding, shellWord } from './finding.js';

const EMPTY_REGISTRY: Finding = {
  severity: 'warning',
  code: 'EmptyRegistry',
  keys: [],
  message: 'the registry has no provider at all, so every record looks unused',
  mend: 'if providers are running, give --registry with their address, group and namespace',
};

/** What shows beside the registry. */
export function checkAgainstRegistry(census: Census): Finding[] {
  const records = census.items.filter((item) => item.state === 'record').filter(({ entry }) => !entry.olderLayout);
  return [
    ...(census.registryIsEmpty && records.length > 0 ? [EMPTY_REGISTRY] : []),
    ...census.cohorts.filter(isRemote).flatMap((cohort) => revisionFindings(census, cohort)),
    ...missingNames(census),
    ...records.flatMap((record) => unservedNames(census, record)),
    ...unusedRevisions(census, records),
  ];
}

function revisionFindings(census: Census, cohort: DescribedCohort): Finding[] {
  const { exports, id } = cohort;
  const about = { severity: 'error', application: id.application } as const;
  if (typeof exports === 'string') {
    return [
      { ...about, code: exports === 'missing' ? 'MissingRevision' : 'Damaged', ...revisionFault(census, cohort) },
    ];
  }
  const faults = [...exports.values()].flat().flatMap((service) => serviceFault(census, cohort, service) ?? []);
  return faults.map((fault) => ({ ...about, code: 'UnusableService', ...fault }));
}

function missingNames(census: Census): Finding[] {
  return [...new Set(census.cohorts.map(({ id }) => id.application))].flatMap((application) =>
    [...servedInterfaces(census, application)]
      .filter((interfaceName) => !census.namesIn(interfaceName).includes(application))
      .map((name) => ({
        severity: 'error',
        code: 'MissingName',
        application,
        ...missingName(census, name, application),
      })),
  );
}

function unservedNames(census: Census, { id, names = [], entry }: FoundRecord): Finding[] {
  if (id.kind !== 'mapping') return [];
  return names
    .filter((application) => !census.mayServe(application, id.interfaceName))
    .map((application) => {
      const about = { severity: 'info', keys: [entry.key], application } as const;
      if (census.isProviding(application)) {
        const message = `${application} is running, and no longer serves ${id.interfaceName}`;
        return { ...about, code: 'DeadName', message, mend: 'dubbo-metadata prune' };
      }
      const mend = `if it is retired, and not just scaled to zero: dubbo-metadata prune --application ${shellWord(application)}`;
      return { ...about, code: 'IdleName', message: `${application} has no live instance`, mend };
    });
}

function unusedRevisions(census: Census, records: readonly FoundRecord[]): Finding[] {
  const unused = records.flatMap(({ id, entry }) =>
    id.kind === 'app' && !census.isAdvertised(id) ? [{ application: id.application, entry }] : [],
  );
  return [...groupBy(unused, ({ application }) => application)].map(([application, own]) => {
    const bytes = own.reduce((sum, { entry }) => sum + Buffer.byteLength(entry.value), 0);
    return {
      severity: 'info',
      code: 'UnusedRevisions',
      keys: own.map(({ entry }) => entry.key),
      application,
      bytes,
      message: `${application} has ${count(own.length, 'revision')} that no instance advertises, ${count(bytes, 'byte')} in all`,
      mend: 'dubbo-metadata prune',
    };
  });
}
