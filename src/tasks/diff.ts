import { formatMapping, parseMapping, spacedOnly } from '../dubbo/mapping.js';
import { applyDeclarations, type ResourceResult } from '../manifests/claims.js';
import type { Problem } from '../manifests/problem.js';
import { valueOver } from '../sync/record.js';
import { type Change, changesBetween } from './records/changes.js';
import { runPass, type SyncOptions } from './records/pass.js';
import { appliedRow, type Row } from './records/rows.js';

export interface Difference extends Row {
  readonly changes: readonly Change[];
}

export interface DiffReport {
  readonly differences: readonly Difference[];
  /** How many records are as declared. */
  readonly unchanged: number;
  /** About the manifests. */
  readonly warnings: readonly Problem[];
}

/** What `apply` would do, as seen before it is done. */
const BEFOREHAND: Readonly<Record<string, string>> = { Created: 'Missing', Updated: 'Differs' };

/** How a center differs from manifests, field by field. Writes nothing. */
export async function diff(options: Omit<SyncOptions, 'dryRun'>): Promise<DiffReport> {
  const { results, warnings } = await runPass('Comparing', applyDeclarations, { ...options, dryRun: true });
  const differences = results.flatMap((result): Difference[] => {
    const row = appliedRow(result);
    if (row.result === 'Unchanged') return [];
    return [{ ...row, result: BEFOREHAND[row.result] ?? row.result, changes: changesOf(result) }];
  });
  return { differences, unchanged: results.length - differences.length, warnings };
}

/** Of a mapping's changes, each resource shows those that it asks for. */
function changesOf({ claim, state, action, before }: ResourceResult): Change[] {
  if (!action && state !== 'Drifted') return [];
  if (!claim.names) return changesBetween(claim.id, before, valueOver(claim, before));
  const staying = claim.evicts && action ? parseMapping(action.type === 'write' ? action.value : '') : undefined;
  const others = parseMapping(before).filter((name) => staying?.includes(name) ?? true);
  const cleaned = spacedOnly(before)
    .filter((name) => claim.names?.includes(name))
    .map((name) => ({
      field: 'applicationNames',
      stored: before?.split(',').find((item) => item.trim() === name),
      wanted: name,
    }));
  return [...changesBetween(claim.id, before, formatMapping([...others, ...claim.names])), ...cleaned];
}
