import { ANNOTATIONS, FINALIZER } from '../../api/group.js';
import type { Readiness } from '../conditions.js';
import type { Patch } from '../resource.js';
import { statusPatch } from '../status-writer.js';
import type { DesiredState } from './desired-state.js';
import type { Ledger } from './ledger.js';
import { compact, formatAnnotation } from './ledger-format.js';
import { hasFinalizer, type RecordResource, storedStatusOf } from './resource.js';
import { statusOf, summarize } from './status.js';

/** What a resource needs next. docs/architecture.md draws how one leads to another. */
export type Phase =
  /** The finalizer or the ledger has to be stored. For a new resource, both ride in one patch. */
  | { readonly name: 'Recording'; readonly patch: Patch }
  /** An answer is still to come. No status is written meanwhile, so a new resource costs one, and a restart none. */
  | { readonly name: 'Syncing' }
  /** The status does not yet say what the stores have answered. */
  | { readonly name: 'Reporting'; readonly patch: Patch; readonly readiness: Readiness }
  /** The resource is deleted and nothing is left to remove, so the finalizer goes. */
  | { readonly name: 'Finalizing'; readonly patch: Patch }
  | { readonly name: 'Settled' };

/** The annotation outlives its use, so it must not take room that `kubectl apply` may need later. */
const MAX_ANNOTATION_BYTES = 16 * 1024;

/** Pure. */
export function phaseOf(resource: RecordResource, desired: DesiredState): Phase {
  if (desired.isLeftToOthers) return { name: 'Settled' };
  if (resource.deleting) {
    if (desired.pending) return { name: 'Syncing' };
    if (desired.holds.length === 0 && desired.cleanups.every(({ failure }) => !failure)) {
      const finalizers = resource.finalizers.filter((finalizer) => finalizer !== FINALIZER);
      return { name: 'Finalizing', patch: { metadata: { finalizers } } };
    }
  }

  const recording =
    metadataPatch(resource, desired.ledger) ?? (desired.pending && ledgerPatch(resource, desired.ledger));
  if (recording) return { name: 'Recording', patch: recording };
  if (desired.pending) return { name: 'Syncing' };
  const readiness = summarize(resource, desired);
  const patch = statusPatch(storedStatusOf(resource), statusOf(resource, desired, readiness));
  return patch ? { name: 'Reporting', patch, readiness } : { name: 'Settled' };
}

/** A status cannot ride in the finalizer's patch, so a new resource's ledger goes there as an annotation. */
function metadataPatch(resource: RecordResource, ledger: Ledger): Patch | undefined {
  const { ledgerIn, annotationBytes } = resource;
  if (ledger.pages.length > 0 && !hasFinalizer(resource)) {
    const text = ledgerIn === 'nowhere' ? formatAnnotation(ledger, resource.uid) : undefined;
    const fits =
      text !== undefined && Buffer.byteLength(text) <= Math.min(MAX_ANNOTATION_BYTES, annotationBytes.available);
    const annotations = fits ? { [ANNOTATIONS.ledger]: text } : undefined;
    return { metadata: { finalizers: [...resource.finalizers, FINALIZER], annotations } };
  }
  const isInTheWay = ledgerIn === 'status' && annotationBytes.used > MAX_ANNOTATION_BYTES;
  return isInTheWay ? { metadata: { annotations: { [ANNOTATIONS.ledger]: null } } } : undefined;
}

/** Changes the ledger alone, for a resource whose status cannot be written yet. */
function ledgerPatch(resource: RecordResource, ledger: Ledger): Patch | undefined {
  const stored = resource.ledgerIn === 'nowhere' ? { ...ledger, pages: [] } : resource.ledger;
  const wanted = compact(ledger);
  return JSON.stringify(compact(stored)) === JSON.stringify(wanted) ? undefined : { status: { ledger: wanted } };
}
