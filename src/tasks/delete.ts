import { deleteDeclarations } from '../manifests/claims.js';
import { runPass, type SyncOptions, type SyncReport } from './records/pass.js';
import { deletedRows, reportOf } from './records/rows.js';

export interface DeleteOptions extends SyncOptions {
  /** Also removes a record that differs from its manifest, and what live instances use. */
  readonly force?: boolean | undefined;
}

/** Removes the records of manifests straight from a center, with no cluster. */
export async function deleteRecords(options: DeleteOptions): Promise<SyncReport> {
  const { force, dryRun } = options;
  const { results, warnings } = await runPass(
    'Deleting',
    (store, declarations, shared) => deleteDeclarations(store, declarations, { ...shared, force }),
    options,
  );
  return { ...reportOf(deletedRows(results), dryRun), warnings };
}
