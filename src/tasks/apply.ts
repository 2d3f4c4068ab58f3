import { applyDeclarations } from '../manifests/claims.js';
import { runPass, type SyncOptions, type SyncReport } from './records/pass.js';
import { appliedRow, reportOf } from './records/rows.js';

/** Writes the records of manifests straight to a center, with no cluster. */
export async function apply(options: SyncOptions): Promise<SyncReport> {
  const { results, warnings } = await runPass('Applying', applyDeclarations, options);
  return { ...reportOf(results.map(appliedRow), options.dryRun), warnings };
}
