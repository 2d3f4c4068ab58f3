import { resolve } from 'node:path';
import { displayAddress } from '../../dubbo/address.js';
import type { ClusterOptions } from '../../kube/kubeconfig.js';
import type { Store } from '../../stores/contract.js';
import type { Registry } from '../../stores/registry-contract.js';
import { InputError, messageOf } from '../../support/errors.js';
import { startStage } from '../../support/progress.js';
import { createGuard } from '../../usage/guard.js';
import { nameAddresses } from '../../usage/rules.js';
import { readRegistry, UsageSnapshot } from '../../usage/snapshot.js';
import { readCenter, withStore } from '../center/connect.js';
import { addressOf, type RegistryOptions } from '../center/options.js';
import { registryNeeded, resolveRegistry, withRegistry } from '../center/registry.js';
import { defaultBackupPath, writeBackup } from './backup.js';
import { type PrunePlan, planPrune, type Rules } from './plan.js';
import { removeAll } from './remove.js';
import { type PruneReport, rowsOf } from './report.js';

/** With `kubeconfig` or `context`, what that cluster's resources claim is left alone. With neither, none is asked. */
export interface PruneOptions extends RegistryOptions, Rules, ClusterOptions {
  /** A new file for what is removed. Default: `dubbo-metadata-backup-TIME.yaml` in the working directory. */
  readonly backup?: string | undefined;
  /** Carries out the plan. Without it, nothing is removed. */
  readonly yes?: boolean | undefined;
  /** Called once the backup is on disk, before the first removal. */
  readonly onBackup?: ((path: string) => void) | undefined;
}

/** Removes the revisions and mapping names that no live instance needs, or only plans that. */
export async function prune(options: PruneOptions): Promise<PruneReport> {
  const address = addressOf(options.center);
  return withRegistry(resolveRegistry(options), (registry) => {
    if (!registry) throw registryNeeded('telling what is unused');
    return withStore(address, async (store) => {
      const { plan, warnings } = await makePlan(store, registry, options);
      const dryRun = !options.yes;
      if (dryRun || plan.removals.length === 0) return { dryRun, backup: undefined, ...rowsOf(plan), warnings };

      const backup = resolve(options.backup ?? defaultBackupPath(new Date()));
      const manifests = plan.removals.map((removal) => removal.backup);
      await writeBackup(backup, manifests, displayAddress(address));
      options.onBackup?.(backup);
      const advance = startStage(options, 'Removing', manifests.length);
      const results = await removeAll(store, plan.removals, createGuard(registry, store), advance);
      return { dryRun, backup, ...rowsOf(plan, results), warnings };
    });
  });
}

async function makePlan(
  store: Store,
  registry: Registry,
  options: PruneOptions,
): Promise<{ plan: PrunePlan; warnings: string[] }> {
  const { application } = options;
  // The center is read first, so that whoever wrote one of its records has had the time to register.
  const items = await readCenter(store, options);
  const registered = await readRegistry(registry).catch((error: unknown) => {
    throw new InputError(`the registry cannot be read, so nothing was removed: ${messageOf(error)}`);
  });
  const snapshot = new UsageSnapshot(store, items, registered);
  if (snapshot.registryIsEmpty) {
    throw new InputError(
      "the registry has no provider at all, so everything would look unused; give --registry with the providers' address, group and namespace",
    );
  }
  const alive = application === undefined ? [] : snapshot.registrationsOf(application);
  if (application !== undefined && alive.length > 0)
    throw new InputError(`${application} is not retired: it runs at ${nameAddresses(alive)}; stop it first`);

  const claimed =
    (options.kubeconfig ?? options.context) === undefined
      ? () => undefined
      : await (await import('./claimed.js')).readClaims(options, snapshot);
  const plan = planPrune(snapshot, options, claimed, Date.now());
  return { plan, warnings: application === undefined ? idleApplicationWarnings(plan, snapshot) : [] };
}

/** They may be scaled to zero, or registered where we do not look. */
function idleApplicationWarnings({ removals, spared }: PrunePlan, snapshot: UsageSnapshot): string[] {
  const keeping = new Set(
    spared.filter(({ record }) => record.id.kind === 'app').map(({ application }) => application),
  );
  const idle = new Set(removals.map(({ application }) => application).filter((name) => !snapshot.isProviding(name)));
  const stripped = [...idle].filter((name) => !keeping.has(name));
  if (stripped.length === 0) return [];
  return [
    `the plan takes every revision of applications that have no instance: ${stripped.join(', ')}; --keep 1 spares the newest`,
  ];
}
