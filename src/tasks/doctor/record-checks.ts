import { describeRecord } from '../../dubbo/identity.js';
import { parseMapping } from '../../dubbo/mapping.js';
import { count, shellWord } from '../../support/text.js';
import type { DamagedRecord, FoundRecord } from '../../sync/inventory.js';
import type { UsageSnapshot } from '../../usage/snapshot.js';
import { isRemote, spacedNames, tidyMend } from './faults.js';
import type { Finding } from './finding.js';

const HOUR_MS = 3_600_000;
/** Providers set 48 hours. They renew a definition daily, and app metadata never. */
const EXPIRY_HORIZON_MS = { definition: 24 * HOUR_MS, app: 48 * HOUR_MS, mapping: 48 * HOUR_MS };

/** What shows in the center alone. */
export function checkRecords(snapshot: UsageSnapshot): Finding[] {
  return snapshot.items.flatMap((item) => {
    if (item.state === 'damaged') return damaged(snapshot, item) ?? [];
    if (item.state !== 'record') return [];
    return [expiring(snapshot, item), olderLayout(snapshot, item), untidy(item)].filter((found) => found !== undefined);
  });
}

function damaged(snapshot: UsageSnapshot, { id, entry, problem }: DamagedRecord): Finding | undefined {
  // That one is reported along with the instances that need it.
  const isNeeded =
    id.kind === 'app' &&
    snapshot.liveRevisionsOf(id.application).some((live) => live.id.revision === id.revision && isRemote(live));
  if (isNeeded && !entry.olderLayout) return undefined;
  return {
    severity: id.kind === 'mapping' ? 'error' : 'warning',
    code: 'Damaged',
    keys: [entry.key],
    message: `${describeRecord(id)} is damaged: ${problem}`,
    mend: 'remove the value; if the record is needed, restart its writer or apply its manifest',
  };
}

function expiring(snapshot: UsageSnapshot, { id, entry: { key, expiresInMs } }: FoundRecord): Finding | undefined {
  if (expiresInMs === undefined || expiresInMs > EXPIRY_HORIZON_MS[id.kind]) return undefined;
  const within = count(Math.max(1, Math.ceil(expiresInMs / HOUR_MS)), 'hour');
  const inUse = id.kind === 'app' && snapshot.isAdvertised(id);
  return {
    severity: inUse ? 'error' : 'warning',
    code: 'Expiring',
    keys: [key],
    message: `${describeRecord(id)}${inUse ? ', which is in use,' : ''} expires within ${within}`,
    mend: `to keep it, run PERSIST ${shellWord(key)} in redis-cli, and set cycle-report=false on its writer`,
  };
}

function olderLayout(snapshot: UsageSnapshot, { id, names, entry }: FoundRecord): Finding | undefined {
  if (entry.olderLayout === undefined) return undefined;
  const isAlsoCurrent =
    id.kind === 'mapping'
      ? names?.every((name) => snapshot.namesIn(id.interfaceName).includes(name))
      : snapshot.itemOf(id)?.state === 'record';
  if (isAlsoCurrent) return undefined;
  const filter =
    id.kind === 'app' ? `--application ${shellWord(id.application)}` : `--interface ${shellWord(id.interfaceName)}`;
  return {
    severity: id.kind === 'definition' ? 'info' : 'warning',
    code: 'OlderLayout',
    keys: [entry.key],
    message: `${describeRecord(id)} is in the layout of ${entry.olderLayout}; Java Dubbo 3 reads ${snapshot.keyOf(id) ?? 'another key'}`,
    mend: `copy it there: dubbo-metadata import --kind ${id.kind} ${filter} | dubbo-metadata apply -f -`,
  };
}

function untidy({ id, entry }: FoundRecord): Finding | undefined {
  if (id.kind !== 'mapping' || entry.olderLayout !== undefined) return undefined;
  const spaced = spacedNames(entry);
  if (spaced) return { severity: 'warning', code: 'UntidyMapping', ...spaced };
  // Dubbo itself leaves empty items, when it appends to a mapping that was emptied.
  const items = entry.value.split(',').filter((name) => name.trim() !== '');
  if (items.length === parseMapping(entry.value).length) return undefined;
  const repeated = [...new Set(items.filter((name, index) => items.indexOf(name) < index))];
  const message = `the mapping repeats ${repeated.join(', ')}`;
  return { severity: 'info', code: 'UntidyMapping', keys: [entry.key], message, mend: tidyMend(entry.value) };
}
