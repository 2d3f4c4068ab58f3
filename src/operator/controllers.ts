import { within } from '../support/timing.js';
import type { WorkQueue } from '../support/work-queue.js';
import { CenterPool } from './center-pool.js';
import { conditionsOf } from './conditions.js';
import type { Context } from './context.js';
import { statusPatch } from './patches.js';
import { createReconcileQueue } from './reconcile-queue.js';
import { RecordController } from './record-controller.js';
import { writeStatus } from './status-writer.js';

/** Everything that only the leader runs, for one term. */
export class Controllers {
  readonly #context: Context;
  readonly #pool: CenterPool;
  readonly #records: RecordController;
  readonly #centerQueue: WorkQueue;
  /** What each center's status was last made to say. */
  readonly #reported = new Map<string, string>();

  constructor(context: Context) {
    this.#context = context;
    this.#pool = new CenterPool(context, {
      onCenters: () => this.#records.refreshAll(),
      onStanding: (center) => this.#centerQueue.add(center, 'urgent'),
      onOutcome: (claim) => this.#records.refreshSoon(claim.claimant.name),
      onWritten: (center, claim, wasSynced) => this.#records.onWritten(center, claim, wasSynced),
    });
    this.#records = new RecordController(context, this.#pool.centers);
    const reconcile = (name: string): Promise<void> => this.#reportCenter(name);
    this.#centerQueue = createReconcileQueue({ ...context, name: 'centers', concurrency: 2, reconcile });
  }

  /** Call only with caches that are current. */
  start(): void {
    this.#context.caches.listener = {
      onRecord: (id, current, previous) => this.#records.onResource(id, current, previous),
      onCenters: () => this.#pool.update(),
    };
    this.#pool.update();
    if (this.#pool.centers.size === 0) this.#records.refreshAll();
    this.#records.start();
    this.#centerQueue.start();
  }

  /** No store is written to once this resolves. */
  async stop(graceMs: number): Promise<void> {
    this.#context.caches.listener = undefined;
    const patches = Promise.all([this.#records.stop(), this.#centerQueue.stop()]);
    await Promise.all([this.#pool.close(graceMs), within(graceMs, patches)]);
    this.#context.metrics.forgetControllers();
  }

  async #reportCenter(name: string): Promise<void> {
    const resource = this.#context.caches.centers.get(name);
    const standing = this.#pool.standingOf(name);
    if (!resource) this.#reported.delete(name);
    if (!resource || !standing) return;

    // Shards share centers and may see them differently. Each writes only when its own view changes, so they never fight.
    const { uid, generation, reconcileAt, status } = resource;
    const view = JSON.stringify([uid, generation, reconcileAt, standing]);
    if (this.#reported.get(name) === view) return;
    const conditions = conditionsOf(standing, generation, status.conditions);
    const patch = statusPatch(status, {
      observedGeneration: generation,
      conditions,
      lastHandledReconcileAt: reconcileAt,
    });
    if (patch) await writeStatus(this.#context, resource, patch, standing);
    this.#reported.set(name, view);
  }
}
