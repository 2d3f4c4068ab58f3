import type { Store } from '../../stores/contract.js';
import type { ConvergeAllOptions } from '../../sync/converge-all.js';
import { createGuard } from '../../sync/usage-guard.js';
import { withStore } from '../center/connect.js';
import type { CenterOptions } from '../center/options.js';
import { resolveRegistry, withRegistry } from '../center/registry.js';
import type { RegistryOptions } from '../center/registry-option.js';
import { resolveCenter } from '../center/resolve.js';
import { loadResources } from '../manifests/load.js';
import type { FileOptions } from '../manifests/options.js';
import type { DryRunOptions, OutputOptions } from '../shell/options.js';
import { withProgress } from '../shell/progress.js';
import {
  applyDeclarations,
  countRecords,
  deleteDeclarations,
  type NamedDeclaration,
  type Result,
} from './declarations.js';
import { appliedRow, deletedRows, reportRows } from './rows.js';

export interface SyncOptions extends FileOptions, CenterOptions, RegistryOptions, OutputOptions, DryRunOptions {
  readonly force?: boolean;
}

type Pass = (store: Store, declarations: readonly NamedDeclaration[], options: ConvergeAllOptions) => Promise<Result[]>;

export async function apply(options: SyncOptions): Promise<void> {
  const results = await runPass('Applying', applyDeclarations, options);
  reportRows(results.map(appliedRow), options);
}

export async function remove(options: SyncOptions): Promise<void> {
  const { force } = options;
  const pass: Pass = (store, declarations, shared) => deleteDeclarations(store, declarations, { ...shared, force });
  reportRows(deletedRows(await runPass('Deleting', pass, options)), options);
}

/** Takes the manifests to the center, once. */
export async function runPass(label: string, pass: Pass, options: SyncOptions): Promise<Result[]> {
  const center = await resolveCenter(options);
  const resources = await loadResources(options);
  return withRegistry(resolveRegistry(center, options), (registry) =>
    withStore(center.address, (store) => {
      const guard = registry && createGuard(registry, store);
      return withProgress(label, countRecords(resources), (onSettled) =>
        pass(store, resources, { dryRun: options.dryRun, guard, onSettled }),
      );
    }),
  );
}
