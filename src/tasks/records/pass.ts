import { countRecords, type NamedDeclaration, type ResourceResult } from '../../manifests/claims.js';
import { loadResources, type ManifestOptions } from '../../manifests/load.js';
import type { Problem } from '../../manifests/problem.js';
import type { Store } from '../../stores/contract.js';
import { startStage } from '../../support/progress.js';
import type { ConvergeAllOptions } from '../../sync/converge-all.js';
import { createGuard } from '../../usage/guard.js';
import { withCenter } from '../center/connect.js';
import type { RegistryOptions } from '../center/options.js';
import { resolveRegistry, withRegistry } from '../center/registry.js';
import type { RowReport } from './rows.js';

export interface SyncOptions extends ManifestOptions, RegistryOptions {
  /** Says what would be done, and writes nothing. */
  readonly dryRun?: boolean | undefined;
}

export interface SyncReport extends RowReport {
  /** About the manifests. */
  readonly warnings: readonly Problem[];
}

type Pass = (
  store: Store,
  declarations: readonly NamedDeclaration[],
  options: ConvergeAllOptions,
) => Promise<ResourceResult[]>;

/** Takes the manifests to the center, once. */
export async function runPass(
  stage: string,
  pass: Pass,
  options: SyncOptions,
): Promise<{ results: ResourceResult[]; warnings: Problem[] }> {
  const { resources, warnings } = await loadResources(options);
  const results = await withRegistry(resolveRegistry(options), (registry) =>
    withCenter(options, (store) => {
      const guard = registry && createGuard(registry, store);
      const onConverged = startStage(options, stage, countRecords(resources));
      return pass(store, resources, { dryRun: options.dryRun, guard, onConverged });
    }),
  );
  return { results, warnings };
}
