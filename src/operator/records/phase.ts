import { ANNOTATIONS, FINALIZER } from '../../api/group.js';
import type { Readiness } from '../conditions.js';
import type { Patch } from '../resource.js';
import { statusPatch } from '../status-writer.js';
import type { DesiredState } from './desired-state.js';
import { formatLedger, type Ledger } from './ledger.js';
import { hasFinalizer, type RecordResource } from './resource.js';
import { statusOf, summarize } from './status.js';

/** What a resource needs next. docs/architecture.md draws how one leads to another. */
export type Phase =
  /** The finalizer or the ledger has to be stored. For a new resource, both ride in one patch. */
  | { readonly name: 'Recording'; readonly patch: Patch }
  /** A store still owes an answer. No status is written meanwhile, so a new resource costs one, and a restart none. */
  | { readonly name: 'Syncing' }
  /** The status does not yet say what the stores have answered. */
  | { readonly name: 'Reporting'; readonly patch: Patch; readonly readiness: Readiness }
  /** The resource is deleted and nothing is left to remove, so the finalizer goes. */
  | { readonly name: 'Finalizing'; readonly patch: Patch }
  | { readonly name: 'Settled' };

/** Pure. */
export function phaseOf(resource: RecordResource, desired: DesiredState): Phase {
  if (resource.deleting) {
    if (desired.awaitsStore) return { name: 'Syncing' };
    if (desired.holds.length === 0 && desired.cleanups.every(({ failures }) => failures.length === 0)) {
      const finalizers = resource.finalizers.filter((finalizer) => finalizer !== FINALIZER);
      return { name: 'Finalizing', patch: { metadata: { finalizers } } };
    }
  }

  const intent = intentPatch(resource, desired.ledger);
  if (intent) return { name: 'Recording', patch: intent };
  if (desired.awaitsStore) return { name: 'Syncing' };
  const readiness = summarize(resource, desired);
  const patch = statusPatch(resource.status, statusOf(resource, desired, readiness));
  return patch ? { name: 'Reporting', patch, readiness } : { name: 'Settled' };
}

function intentPatch(resource: RecordResource, ledger: Ledger): Patch | undefined {
  const hasEntries = ledger.pages.length > 0;
  const text = hasEntries || resource.ledgerText !== undefined ? formatLedger(ledger, resource.uid) : undefined;
  const needsFinalizer = hasEntries && !hasFinalizer(resource);
  if (text === resource.ledgerText && !needsFinalizer) return undefined;
  const finalizers = needsFinalizer ? [...resource.finalizers, FINALIZER] : undefined;
  return { metadata: { annotations: { [ANNOTATIONS.ledger]: text }, finalizers } };
}
