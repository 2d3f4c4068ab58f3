import { isDeepStrictEqual } from 'node:util';
import { ANNOTATIONS, FINALIZER } from '../api/group.js';
import type { JsonObject } from '../support/json.js';
import type { Assessment } from './assessment.js';
import { formatLedger } from './ledger.js';
import { hasFinalizer, type RecordResource } from './record-resource.js';

/** A merge patch for the resource or for its status. */
export type Patch = { readonly metadata: JsonObject } | { readonly status: JsonObject };

/** The change that the finalizer and the ledger need, if any. For a new resource, both ride in one patch. */
export function metadataPatch(resource: RecordResource, assessment: Assessment): Patch | undefined {
  const { ledger, leftovers, holds, pending } = assessment;
  if (resource.deleting) {
    if (pending) return undefined;
    const isClear = holds.length === 0 && leftovers.every(({ failures }) => failures.length === 0);
    if (isClear)
      return { metadata: { finalizers: resource.finalizers.filter((finalizer) => finalizer !== FINALIZER) } };
  }

  const hasEntries = ledger.pages.length > 0;
  const text = hasEntries || resource.ledgerText !== undefined ? formatLedger(ledger, resource.uid) : undefined;
  const needsFinalizer = hasEntries && !hasFinalizer(resource);
  if (text === resource.ledgerText && !needsFinalizer) return undefined;
  const finalizers = needsFinalizer ? [...resource.finalizers, FINALIZER] : undefined;
  return { metadata: { annotations: { [ANNOTATIONS.ledger]: text }, finalizers } };
}

/** The patch from one status to another; undefined when they say the same. */
export function statusPatch(current: object, wanted: object): Patch | undefined {
  // The round trip drops undefined members, as storing the status would.
  const status = JSON.parse(JSON.stringify(wanted)) as JsonObject;
  if (isDeepStrictEqual(current, status)) return undefined;
  return { status: { ...Object.fromEntries(Object.keys(current).map((member) => [member, null])), ...status } };
}
