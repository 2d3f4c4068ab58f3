import { isRecord, sameRecord } from '../../dubbo/equality.js';
import { parseMapping } from '../../dubbo/mapping.js';
import type { ResourceResult } from '../../manifests/claims.js';
import type { Converged } from '../../sync/converge-all.js';
import { valueOver } from '../../sync/record.js';

/** What became of one record. */
export interface Row {
  readonly result: string;
  /** The resource, or the record in words. */
  readonly name: string;
  readonly key?: string | undefined;
  readonly message?: string | undefined;
}

export function rowOf({ claim, key, state, message, action, before, holds = [] }: Converged): Row {
  const row = { result: state, name: claim.claimant.name, key, message };
  if (holds.length > 0) {
    const result = holds.every(({ reason }) => reason === 'InUse') ? 'Held' : 'RegistryUnreachable';
    return { ...row, result, message: holds.map((hold) => hold.message).join('; ') };
  }
  if (state === 'Released') return { ...row, result: action ? 'Deleted' : 'Absent' };
  if (state !== 'Synced') return row;
  if (!action) return { ...row, result: 'Unchanged' };
  return { ...row, result: /[^\s,]/.test(before ?? '') ? 'Updated' : 'Created' };
}

export function appliedRow(result: ResourceResult): Row {
  const { mode, resource } = result.claim;
  if (mode !== 'keep') return rowOf(result);
  if (resource.declaration.policy.suspend)
    return { ...rowOf(result), result: 'Suspended', message: 'spec.suspend is true' };
  return { ...rowOf(result), result: 'Waiting', message: 'not written, since the app metadata is not stored' };
}

export function deletedRows(results: readonly ResourceResult[]): Row[] {
  const kept = new Set(results.filter(({ claim }) => claim.mode === 'keep').map(({ key }) => key));
  return results.map((result) => {
    const row = rowOf(result);
    if (result.claim.mode === 'keep') return { ...row, ...whyKept(result) };
    return row.result === 'Absent' ? { ...row, ...whyLeft(result, kept.has(result.key)) } : row;
  });
}

type Reason = Pick<Row, 'result' | 'message'>;

function whyKept({ claim }: ResourceResult): Reason {
  const { suspend, deletionPolicy } = claim.resource.declaration.policy;
  if (suspend) return { result: 'Suspended', message: 'spec.suspend is true' };
  const message = deletionPolicy === 'Retain' ? 'spec.deletionPolicy is Retain' : 'spec.driftPolicy is Report';
  return { result: 'Retained', message };
}

function whyLeft({ claim, before }: ResourceResult, keptByAnother: boolean): Reason | undefined {
  const { id, names } = claim;
  const value = valueOver(claim, before);
  if (!before?.trim()) return undefined;
  if (!isRecord(id, before)) return { result: 'ForeignRecord', message: 'the key holds no Dubbo record, so it stays' };
  if (names && !parseMapping(before).some((name) => names.includes(name))) return undefined;
  if (keptByAnother) return { result: 'Retained', message: 'another of these resources keeps it' };
  if (value === undefined || sameRecord(id, value, before)) return undefined;
  return { result: 'Differs', message: 'the stored record is not the declared one; add --force to remove it anyway' };
}

export interface RowReport {
  readonly dryRun: boolean;
  readonly results: readonly Row[];
  /** How many rows have each result. */
  readonly summary: Readonly<Record<string, number>>;
}

export function reportOf(results: readonly Row[], dryRun = false): RowReport {
  return { dryRun, results, summary: countResults(results) };
}

export function countResults(rows: readonly Pick<Row, 'result'>[]): Record<string, number> {
  const summary: Record<string, number> = {};
  for (const { result } of rows) summary[result] = (summary[result] ?? 0) + 1;
  return summary;
}
