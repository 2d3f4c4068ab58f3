import { WorkQueue } from '../../support/work-queue.js';
import { conditionsOf } from '../conditions.js';
import type { Context } from '../context.js';
import { createReconcileQueue } from '../reconcile-queue.js';
import { statusPatch, writeStatus } from '../status-writer.js';
import { CenterPool } from './pool.js';

/** Keeps the status of each MetadataCenter in step with what its connection finds. */
export class CenterController {
  readonly #context: Context;
  readonly #pool: CenterPool;
  readonly #queue: WorkQueue;
  /** What each center's status was last made to say. */
  readonly #reported = new Map<string, string>();

  constructor(context: Context, pool: CenterPool) {
    this.#context = context;
    this.#pool = pool;
    const reconcile = (name: string): Promise<void> => this.#reconcile(name);
    this.#queue = createReconcileQueue({ ...context, name: 'centers', concurrency: 2, reconcile });
  }

  start(): void {
    this.#queue.start();
  }

  stop(): Promise<void> {
    return this.#queue.stop();
  }

  refreshSoon(name: string): void {
    this.#queue.add(name, 'urgent');
  }

  async #reconcile(name: string): Promise<void> {
    const resource = this.#context.caches.centers.get(name);
    const readiness = this.#pool.readinessOf(name);
    if (!resource) this.#reported.delete(name);
    if (!resource || !readiness) return;

    // Shards share centers and may see them differently. Each writes only when its own view changes, so they never fight.
    const { uid, generation, reconcileAt, status } = resource;
    const view = JSON.stringify([uid, generation, reconcileAt, readiness]);
    if (this.#reported.get(name) === view) return;
    const conditions = conditionsOf(readiness, generation, status.conditions);
    const patch = statusPatch(status, {
      observedGeneration: generation,
      conditions,
      lastHandledReconcileAt: reconcileAt,
    });
    if (patch) await writeStatus(this.#context, resource, patch, readiness);
    this.#reported.set(name, view);
  }
}
