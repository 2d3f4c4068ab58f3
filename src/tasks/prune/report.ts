import { countResults } from '../records/rows.js';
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
  /** The file, or for a very large one the folder, from which `apply` restores what was removed. */
  readonly backup: string | undefined;
  readonly results: readonly PruneRow[];
  /** How many rows have each result. */
  readonly summary: Readonly<Record<string, number>>;
}

export function rowsOf(removals: readonly RemovalResult[]): Pick<PruneReport, 'results' | 'summary'> {
  const results = removals.map(({ candidate: { id, application, key, bytes }, result, message }) => ({
    result,
    kind: NOUNS[id.kind],
    application,
    key,
    bytes,
    message,
  }));
  return { results, summary: countResults(results) };
}
