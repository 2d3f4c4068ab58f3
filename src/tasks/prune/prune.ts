import { resolve } from 'node:path';
import { displayAddress } from '../../dubbo/address.js';
import { describeRecord } from '../../dubbo/identity.js';
import type { ClusterOptions } from '../../kube/kubeconfig.js';
import { formatComment } from '../../manifests/format.js';
import type { Store } from '../../stores/contract.js';
import { InputError, messageOf } from '../../support/errors.js';
import { startStage } from '../../support/progress.js';
import { pause } from '../../support/timing.js';
import { RegistrySnapshot, readRegistry } from '../../usage/registry-snapshot.js';
import { createGuard } from '../../usage/guard.js';
import { liveRevisionsIn, nameAddresses, readExports } from '../../usage/live-revisions.js';
import { RegistryWatch } from '../../usage/registry-watch.js';
import { GRACE_PERIOD_MS } from '../../usage/rules.js';
import { withCenter } from '../center/connect.js';
import { addressOf, type RegistryOptions } from '../center/options.js';
import { registryNeeded, resolveRegistry, withRegistry } from '../center/registry.js';
import { backupText, whyNoBackup } from './backup.js';
import { checkBackupPath, defaultBackupPath, writeBackup } from './backup-file.js';
import { type Candidate, readCandidates, slicesOf } from './candidates.js';
import { type Decision, mayConcern, planPrune, removerOf, type Rules } from './plan.js';
import { type RemovalResult, removeAll, reread } from './remove.js';
import { type PruneReport, rowsOf } from './report.js';

const TICK_MS = 1000;

/** With `kubeconfig` or `context`, what that cluster's resources claim is left alone. With neither, none is asked. */
export interface PruneOptions extends RegistryOptions, Rules, ClusterOptions {
  /** A new file for what is removed. Default: `dubbo-metadata-backup-TIME.yaml` in the working directory. */
  readonly backup?: string | undefined;
  /** Carries out the plan. Without it, nothing is removed. */
  readonly yes?: boolean | undefined;
  /** In milliseconds: how long the registry is watched between the plan and the first removal. Default: a minute. */
  readonly gracePeriod?: number | undefined;
  /** Called, and awaited, before that wait. */
  readonly onWait?: ((wait: { readonly ms: number; readonly planned: number }) => unknown) | undefined;
  /** Called once the backup is on disk, before the first removal. */
  readonly onBackup?: ((path: string) => void) | undefined;
}

/** Removes the revisions and mapping names that are superseded, or only plans that. */
export async function prune(options: PruneOptions): Promise<PruneReport> {
  return withRegistry(resolveRegistry(options), (registry) => {
    if (!registry) throw registryNeeded('telling what is unused');
    return withCenter(options, async (store) => {
      const failure = new AbortController();
      // Whatever any look of this run shows, stays.
      const watch = new RegistryWatch(registry, {
        graceMs: Infinity,
        periodMs: (options.gracePeriod ?? GRACE_PERIOD_MS) / 4,
        onFailure: (error) => failure.abort(error),
      });
      const plan = await makePlan(store, watch, options);
      const removals = plan
        .toSorted((a, b) => Number(a.goes) - Number(b.goes))
        .map(
          ({ candidate, goes, why }): RemovalResult => ({ candidate, result: goes ? 'Planned' : 'Kept', message: why }),
        );
      const planned = plan.filter(({ goes }) => goes).map(({ candidate }) => candidate);
      const dryRun = !options.yes;
      if (dryRun || planned.length === 0) return { dryRun, backup: undefined, ...rowsOf(removals) };

      const backup = resolve(options.backup ?? defaultBackupPath(new Date()));
      await checkBackupPath(backup);
      watch.start();
      try {
        await waitOutGracePeriod(planned.length, options, failure.signal);
        const done = await carryOut(store, watch, planned, { ...options, backup });
        const merged = removals.map((removal) => ({ ...removal, ...done.get(removal.candidate) }));
        return { dryRun, backup, ...rowsOf(merged) };
      } finally {
        watch.stop();
      }
    });
  });
}

async function makePlan(store: Store, registry: RegistryWatch, options: PruneOptions): Promise<Decision[]> {
  const { application } = options;
  // The center is read first, so that whoever wrote one of its records has had the time to register.
  const candidates = await readCandidates(
    store,
    (record, key) => (mayConcern(record, options) ? whyNoBackup(store, record, key) : undefined),
    startStage(options, 'Reading the center'),
  );
  const snapshot = await takeSnapshot(store, registry);
  if (snapshot.isEmpty) {
    throw new InputError(
      "the registry has no provider at all, so it is probably the wrong one; give --registry with the providers' address, group and namespace",
    );
  }
  const alive = application === undefined ? [] : snapshot.registrationsOf(application);
  if (application !== undefined && alive.length > 0)
    throw new InputError(`${application} is not retired: it runs at ${nameAddresses(alive)}; stop it first`);

  const asksCluster = (options.kubeconfig ?? options.context) !== undefined;
  const claimed = asksCluster ? await (await import('./claimed.js')).readClaims(options, store) : undefined;
  return planPrune(candidates, snapshot, { ...options, claimed, now: Date.now() });
}

async function takeSnapshot(store: Store, registry: RegistryWatch): Promise<RegistrySnapshot> {
  const registered = await readRegistry(registry).catch((error: unknown) => {
    throw unreadable(error);
  });
  const read = liveRevisionsIn(registered.instances).map(
    async ({ id }) => [describeRecord(id), await readExports(store, id)] as const,
  );
  const exports = new Map(await Promise.all(read));
  return new RegistrySnapshot(registered, (id) => exports.get(describeRecord(id)) ?? 'missing');
}

/** Absence counts only without a break, so one failed look ends the run. */
async function waitOutGracePeriod(planned: number, options: PruneOptions, failure: AbortSignal): Promise<void> {
  const { gracePeriod: ms = GRACE_PERIOD_MS } = options;
  if (ms > 0) await options.onWait?.({ ms, planned });
  const advance = startStage(options, 'Watching the registry, in seconds', Math.ceil(ms / TICK_MS));
  for (let left = ms; left > 0; left -= TICK_MS) {
    await pause(Math.min(left, TICK_MS), failure);
    if (failure.aborted) throw unreadable(failure.reason);
    advance();
  }
}

function unreadable(cause: unknown): InputError {
  return new InputError(`the registry cannot be read, so nothing was removed: ${messageOf(cause)}`);
}

/** The whole backup is on disk before the first removal, and only one slice of it is ever in memory. */
async function carryOut(
  store: Store,
  watch: RegistryWatch,
  planned: readonly Candidate[],
  options: PruneOptions & { readonly backup: string },
): Promise<Map<Candidate, RemovalResult>> {
  const done = new Map<Candidate, RemovalResult>();
  let advance = startStage(options, 'Writing the backup', planned.length);
  const settle = (removal: RemovalResult): void => {
    done.set(removal.candidate, removal);
    advance();
  };

  async function* documents(): AsyncGenerator<string> {
    const center = displayAddress(addressOf(options.center));
    yield formatComment(`What prune was about to remove from ${center}. To restore it, apply this file.`);
    for (const slice of slicesOf(planned)) {
      for (const { candidate, record } of await reread(store, slice, settle)) {
        const text = backupText(record, candidate.key);
        if (text === undefined) {
          settle({ candidate, result: 'Kept', message: 'no backup could restore it: its YAML does not read back' });
        } else {
          yield text;
          advance();
        }
      }
    }
  }
  await writeBackup(options.backup, documents());
  options.onBackup?.(options.backup);

  const saved = planned.filter((candidate) => !done.has(candidate));
  advance = startStage(options, 'Removing', saved.length);
  await removeAll(store, saved, createGuard(watch, store, removerOf(options)), settle);
  return done;
}
