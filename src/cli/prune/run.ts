import { resolve } from 'node:path';
import { displayAddress } from '../../dubbo/address.js';
import type { Store } from '../../stores/contract.js';
import type { Registry } from '../../stores/registry-contract.js';
import { InputError, messageOf } from '../../support/errors.js';
import { nameAddresses } from '../../sync/usage.js';
import { Census, readRegistry } from '../../sync/usage-census.js';
import { createGuard } from '../../sync/usage-guard.js';
import { readCenter, withStore } from '../center/connect.js';
import type { CenterOptions } from '../center/options.js';
import { registryNeeded, resolveRegistry, withRegistry } from '../center/registry.js';
import type { RegistryOptions } from '../center/registry-option.js';
import { resolveCenter } from '../center/resolve.js';
import type { OutputOptions } from '../shell/options.js';
import { note } from '../shell/output.js';
import { withProgress } from '../shell/progress.js';
import { defaultBackupPath, writeBackup } from './backup.js';
import { type PrunePlan, planPrune, type Rules } from './plan.js';
import { removeAll } from './remove.js';
import { reportPrune } from './report.js';

export interface PruneOptions extends CenterOptions, RegistryOptions, OutputOptions, Rules {
  readonly kubeconfig?: string;
  readonly backup?: string;
  readonly yes?: boolean;
}

export async function prune(options: PruneOptions): Promise<void> {
  const center = await resolveCenter(options);
  await withRegistry(resolveRegistry(center, options), (registry) => {
    if (!registry) throw registryNeeded('telling what is unused');
    return withStore(center.address, async (store) => {
      const plan = await makePlan(store, registry, options);
      if (!options.yes || plan.removals.length === 0) {
        reportPrune(plan, undefined, options);
        return;
      }

      const backup = resolve(options.backup ?? defaultBackupPath(new Date()));
      const manifests = plan.removals.map((removal) => removal.backup);
      await writeBackup(backup, manifests, displayAddress(center.address));
      note(`Wrote the backup ${backup}`);
      const fates = await withProgress('Removing', manifests.length, (advance) =>
        removeAll(store, plan.removals, createGuard(registry, store), advance),
      );
      reportPrune(plan, { backup, fates }, options);
    });
  });
}

async function makePlan(store: Store, registry: Registry, options: PruneOptions): Promise<PrunePlan> {
  const { application, kubeconfig } = options;
  // The center is read first, so that whoever wrote one of its records has had the time to register.
  const items = await readCenter(store);
  const registered = await readRegistry(registry).catch((error: unknown) => {
    throw new InputError(`the registry cannot be read, so nothing was removed: ${messageOf(error)}`);
  });
  const census = new Census(store, items, registered);
  if (census.registryIsEmpty) {
    throw new InputError(
      "the registry has no provider at all, so everything would look unused; give --registry with the providers' address, group and namespace",
    );
  }
  const alive = application === undefined ? [] : census.registrationsOf(application);
  if (application !== undefined && alive.length > 0)
    throw new InputError(`${application} is not retired: it runs at ${nameAddresses(alive)}; stop it first`);

  const claimed =
    kubeconfig === undefined ? () => undefined : await (await import('./claimed.js')).readClaims(kubeconfig, census);
  const plan = planPrune(census, options, claimed, Date.now());
  if (application === undefined) warnOfIdleApplications(plan, census);
  return plan;
}

/** They may be scaled to zero, or registered where we do not look. */
function warnOfIdleApplications({ removals, spared }: PrunePlan, census: Census): void {
  const keeping = new Set(
    spared.filter(({ record }) => record.id.kind === 'app').map(({ application }) => application),
  );
  const idle = new Set(removals.map(({ application }) => application).filter((name) => !census.isProviding(name)));
  const stripped = [...idle].filter((name) => !keeping.has(name));
  if (stripped.length === 0) return;
  note(
    `warning: the plan takes every revision of applications that have no instance: ${stripped.join(', ')}; --keep 1 spares the newest`,
  );
}
