import { WorkQueue } from '../../support/work-queue.js';
import type { CenterResource } from '../caches.js';
import { conditionsOf, isFine, type Readiness } from '../conditions.js';
import type { Context } from '../context.js';
import { createReconcileQueue } from '../reconcile-queue.js';
import { statusPatch, writeStatus } from '../status-writer.js';
import { servingShardsOf } from './foreign-centers.js';
import { CenterPool } from './pool.js';
import { populatedOf, wasPopulatedFor } from './populated.js';
import { Population } from './population.js';

/** A first sync closes thousands of gaps a second, and their changes gather for this long. */
const GATHER_MS = 200;

/** Keeps the status of each MetadataCenter in step with its connection and its records. */
export class CenterController {
  readonly #context: Context;
  readonly #pool: CenterPool;
  readonly #population: Population;
  readonly #queue: WorkQueue;
  /** What each center's status was last made to say. */
  readonly #reported = new Map<string, string>();

  constructor(context: Context, pool: CenterPool, population: Population) {
    this.#population = population;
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

  refreshLater(name: string): void {
    this.#queue.addAfter(name, GATHER_MS, 'urgent');
  }

  async #reconcile(name: string): Promise<void> {
    const resource = this.#context.caches.centers.get(name);
    const readiness = this.#pool.readinessOf(name);
    if (!resource || !readiness) this.#reported.delete(name);
    if (resource && !this.#context.caches.isOwn(resource)) return this.#withdrawFrom(resource);
    if (!resource || !readiness) return;

    // Shards share centers and may see them differently. Each writes only when its own view changes, so they never fight.
    const { uid, generation, reconcileAt, status } = resource;
    const awaited = this.#awaited(resource, readiness);
    // A list may bring back an older status, from a restore of etcd.
    const view = JSON.stringify([uid, generation, reconcileAt, readiness, awaited, this.#context.caches.centers.lists]);
    if (this.#reported.get(name) === view) return;
    const { condition, unpopulatedShards } = populatedOf(resource, this.#context.shardName, awaited);
    const patch = statusPatch(status, {
      observedGeneration: generation,
      conditions: [...conditionsOf(readiness, resource), condition],
      lastHandledReconcileAt: reconcileAt,
      unpopulatedShards,
      shards: servingShardsOf(resource, this.#context),
    });
    if (patch) await writeStatus(this.#context, resource, patch, readiness);
    this.#reported.set(name, view);
  }

  /** For a center that has passed to another shard. */
  async #withdrawFrom(resource: CenterResource): Promise<void> {
    const patch = statusPatch(resource.status, {
      ...resource.status,
      shards: servingShardsOf(resource, this.#context),
    });
    if (patch) await this.#context.caches.patch(resource, patch);
  }

  /** What keeps this shard from calling the center populated, if anything. */
  #awaited(resource: CenterResource, readiness: Readiness): string | undefined {
    if (!isFine(readiness)) return 'the center is not Ready';
    const wasPopulated = wasPopulatedFor(resource, this.#context.shardName);
    if (wasPopulated || this.#context.caches.isComplete) return this.#population.awaited(resource.name, wasPopulated);
    this.refreshLater(resource.name);
    return 'a watch on the API server is broken, so resources may be unseen';
  }
}
