import { isRecord, sameRecord } from '../../dubbo/equality.js';
import { parseMapping } from '../../dubbo/mapping.js';
import type { Settled } from '../../sync/converge-all.js';
import { EXIT, type ExitStatus, exitWith } from '../shell/exit.js';
import type { OutputOptions } from '../shell/options.js';
import { formatTable, print, printJson } from '../shell/output.js';
import type { Result } from './declarations.js';

/** What became of one record. */
export interface Row {
  readonly result: string;
  /** The resource, or the record in words. */
  readonly name: string;
  readonly key?: string | undefined;
  readonly message?: string | undefined;
}

const FINE = new Set(['Created', 'Updated', 'Unchanged', 'Deleted', 'Absent', 'Retained', 'Suspended']);
const FINDINGS = new Set([
  ...['Conflict', 'ForeignRecord', 'Drifted', 'Differs', 'Held', 'Waiting'],
  ...['InvalidKey', 'RecordTooLarge', 'Damaged'],
]);

export function statusOf({ result }: Row): ExitStatus {
  if (FINE.has(result)) return EXIT.fine;
  return FINDINGS.has(result) ? EXIT.findings : EXIT.failed;
}

export function rowOf({ wish, key, state, message, action, before, holds = [] }: Settled): Row {
  const row = { result: state, name: wish.claimant.name, key, message };
  if (holds.length > 0) {
    const result = holds.every(({ reason }) => reason === 'InUse') ? 'Held' : 'RegistryUnreachable';
    return { ...row, result, message: holds.map((hold) => hold.message).join('; ') };
  }
  if (state === 'Released') return { ...row, result: action ? 'Deleted' : 'Absent' };
  if (state !== 'Synced') return row;
  if (!action) return { ...row, result: 'Unchanged' };
  return { ...row, result: /[^\s,]/.test(before ?? '') ? 'Updated' : 'Created' };
}

export function appliedRow(result: Result): Row {
  const { stance, resource } = result.wish;
  if (stance !== 'keep') return rowOf(result);
  if (resource.declaration.policy.suspend)
    return { ...rowOf(result), result: 'Suspended', message: 'spec.suspend is true' };
  return { ...rowOf(result), result: 'Waiting', message: 'not written, since the app metadata is not stored' };
}

export function deletedRows(results: readonly Result[]): Row[] {
  const kept = new Set(results.filter(({ wish }) => wish.stance === 'keep').map(({ key }) => key));
  return results.map((result) => {
    const row = rowOf(result);
    if (result.wish.stance === 'keep') return { ...row, ...whyKept(result) };
    return row.result === 'Absent' ? { ...row, ...whyLeft(result, kept.has(result.key)) } : row;
  });
}

type Reason = Pick<Row, 'result' | 'message'>;

function whyKept({ wish }: Result): Reason {
  const { suspend, deletionPolicy } = wish.resource.declaration.policy;
  if (suspend) return { result: 'Suspended', message: 'spec.suspend is true' };
  const message = deletionPolicy === 'Retain' ? 'spec.deletionPolicy is Retain' : 'spec.driftPolicy is Report';
  return { result: 'Retained', message };
}

function whyLeft({ wish: { id, value, names }, before }: Result, keptByAnother: boolean): Reason | undefined {
  if (!before?.trim()) return undefined;
  if (!isRecord(id, before)) return { result: 'ForeignRecord', message: 'the key holds no Dubbo record, so it stays' };
  if (names && !parseMapping(before).some((name) => names.includes(name))) return undefined;
  if (keptByAnother) return { result: 'Retained', message: 'another of these resources keeps it' };
  if (value === undefined || sameRecord(id, value, before)) return undefined;
  return { result: 'Differs', message: 'the stored record is not the declared one; add --force to remove it anyway' };
}

/** Prints the rows and their totals, and sets the exit status. */
export function reportRows(rows: readonly Row[], options: OutputOptions & { readonly dryRun?: boolean }): void {
  const summary: Record<string, number> = {};
  for (const row of rows) {
    summary[row.result] = (summary[row.result] ?? 0) + 1;
    exitWith(statusOf(row));
  }
  const dryRun = options.dryRun ?? false;
  if (options.output === 'json') {
    printJson({ dryRun, results: rows, summary });
    return;
  }

  const cells = rows.map(({ result, name, key, message }) => [result, name, [key, message].filter(Boolean).join(': ')]);
  if (rows.length > 0) print(formatTable(cells));
  const totals = Object.entries(summary).map(([result, amount]) => `${amount} ${result}`);
  print(`${totals.join(', ') || 'No records'}${dryRun ? ' (dry run: nothing was written)' : ''}`);
}
