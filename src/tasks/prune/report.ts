import { countResults } from '../records/rows.js';
import type { Candidate, PrunePlan } from './plan.js';
import type { RemovalResult } from './remove.js';

const NOUNS = { app: 'revision', mapping: 'name', definition: 'definition' };

export interface PruneRow {
  readonly result: string;
  readonly kind: string;
  readonly application: string;
  readonly key: string;
  readonly bytes: number;
  readonly message: string | undefined;
}

export interface PruneReport {
  readonly dryRun: boolean;
  /** The file from which `apply` restores what was removed. Undefined when nothing was. */
  readonly backup: string | undefined;
  readonly results: readonly PruneRow[];
  /** How many rows have each result. */
  readonly summary: Readonly<Record<string, number>>;
  readonly warnings: readonly string[];
}

/** Of a plan, or with `done`, of what became of it. */
export function rowsOf(plan: PrunePlan, done?: readonly RemovalResult[]): Pick<PruneReport, 'results' | 'summary'> {
  const removals = done ?? plan.removals.map((removal): RemovalResult => ({ removal, result: 'Planned' }));
  const results = [
    ...plan.spared.map((spared) => rowOf(spared, 'Kept', spared.why)),
    ...removals.map(({ removal, result, message }) => rowOf(removal, result, message)),
  ];
  return { results, summary: countResults(results) };
}

function rowOf({ item, record, application }: Candidate, result: string, message: string | undefined): PruneRow {
  const bytes = Buffer.byteLength(record.value ?? application);
  return { result, kind: NOUNS[record.id.kind], application, key: item.entry.key, bytes, message };
}
