import { hasStatus } from '../kube/client.js';
import { messageOf } from '../support/errors.js';
import { rateLimit } from '../support/rate-limit.js';
import type { Priority, WorkQueue } from '../support/work-queue.js';
import type { Claim } from '../sync/claim.js';
import { type Assessment, assess } from './assessment.js';
import type { Centers } from './center.js';
import type { Standing } from './conditions.js';
import type { Context } from './context.js';
import { metadataPatch, type Patch, statusPatch } from './patches.js';
import { statusIn } from './placement.js';
import { createReconcileQueue } from './reconcile-queue.js';
import { hasFinalizer, type RecordResource } from './record-resource.js';
import { statusOf, summarize } from './record-status.js';
import { writeStatus } from './status-writer.js';

const CONCURRENCY = 16;

/**
 * The one controller of all three record kinds. It works at two speeds. Claims follow the cache at once and without I/O,
 * so no edit, repair or hand-over waits behind the API server. Patches to resources go through a queue.
 */
export class RecordController {
  readonly #context: Context;
  readonly #centers: Centers;
  readonly #queue: WorkQueue;
  /** Resources whose claims are due to be worked out again. */
  readonly #stale = new Set<string>();
  /** Resources that a user has changed, until the status shows it. They overtake a resync. */
  readonly #hurried = new Set<string>();
  /** Resources whose ledger the API server will not take. They claim nothing new, so nobody waits for them. */
  readonly #unrecordable = new Set<string>();

  /** Telling of each of ten thousand repairs would slow them down, and crowd out the events of failures. */
  readonly #mayTellOfRepair = rateLimit(20, 2);

  constructor(context: Context, centers: Centers) {
    this.#context = context;
    this.#centers = centers;
    const reconcile = (id: string): Promise<void> => this.#reconcile(id);
    this.#queue = createReconcileQueue({ ...context, name: 'records', concurrency: CONCURRENCY, reconcile });
  }

  start(): void {
    this.#queue.start();
  }

  stop(): Promise<void> {
    return this.#queue.stop();
  }

  onResource(id: string, current: RecordResource | undefined, previous: RecordResource | undefined): void {
    const isUsersChange =
      current?.uid !== previous?.uid ||
      current?.generation !== previous?.generation ||
      current?.reconcileAt !== previous?.reconcileAt;
    if (isUsersChange) this.#hurried.add(id);
    this.refreshSoon(id);
  }

  /** Gathers a burst of events, or the answers for a thousand mappings, into one assessment. */
  refreshSoon(id: string): void {
    if (this.#stale.size === 0) setImmediate(() => this.#refreshStale());
    this.#stale.add(id);
  }

  /** When this returns, every center's sync knows every claim on it. */
  refreshAll(): void {
    for (const id of this.#context.caches.records.keys()) this.#stale.add(id);
    this.#refreshStale();
  }

  onWritten(center: string, claim: Claim, wasSynced: boolean): void {
    const { caches, events, metrics, log } = this.#context;
    const resource = caches.records.get(claim.claimant.name);
    if (!resource || claim.stance !== 'enforce') return;
    const isRepair = wasSynced || wasSyncedBeforeRestart(resource, center);
    if (isRepair) metrics.countRepair(center);
    const fields = { resource: claim.claimant.name, center, key: claim.key };
    if (!isRepair || !this.#mayTellOfRepair()) {
      log.debug(fields, 'written');
      return;
    }
    log.info(fields, 'repaired');
    events.record(resource, { type: 'Normal', reason: 'Repaired', message: `center ${center}: restored ${claim.key}` });
  }

  #refreshStale(): void {
    for (const id of this.#stale) this.#refresh(id);
    this.#stale.clear();
  }

  #refresh(id: string): void {
    const resource = this.#managed(id);
    if (!resource) {
      for (const { link } of this.#centers.values()) link?.sync.setClaims(id, [], this.#priorityOf(id));
      this.#settled(id);
      return;
    }

    const assessment = assess(resource, this.#centers);
    // A change made while no operator ran also overtakes the resync of a new leader.
    const priority = resource.status.observedGeneration === resource.generation ? this.#priorityOf(id) : 'urgent';
    for (const [name, { link }] of this.#centers) {
      const all = assessment.claims.get(name) ?? [];
      const claims = this.#unrecordable.has(id) ? all.filter(({ stance }) => stance !== 'announce') : all;
      link?.sync.setClaims(id, claims, priority);
    }

    if (metadataPatch(resource, assessment) ?? statusUpdate(resource, assessment))
      this.#queue.add(id, this.#priorityOf(id));
    else if (!assessment.pending) this.#settled(id);
  }

  #settled(id: string): void {
    this.#hurried.delete(id);
    this.#unrecordable.delete(id);
  }

  /** One patch a turn. Its answer enters the cache, which brings the resource back for the next. */
  async #reconcile(id: string): Promise<void> {
    const resource = this.#managed(id);
    if (!resource) return;
    const assessment = assess(resource, this.#centers);
    const metadata = metadataPatch(resource, assessment);
    if (metadata) return this.#writeMetadata(resource, assessment, metadata);
    const update = statusUpdate(resource, assessment);
    if (update) await writeStatus(this.#context, resource, update.patch, update.standing);
  }

  async #writeMetadata(resource: RecordResource, assessment: Assessment, patch: Patch): Promise<void> {
    const { caches, events, log } = this.#context;
    const id = resource.claimant.name;
    try {
      await caches.patch(resource, patch);
    } catch (error) {
      if (hasStatus(error, 400, 403, 413, 422)) await this.#reportUnrecordable(resource, assessment, error);
      throw error;
    }
    this.#unrecordable.delete(id);
    for (const { center, abandoned } of assessment.leftovers) {
      if (!abandoned) continue;
      const message = `center ${center}: the records are left as they are, since ${abandoned.message}`;
      log.warn({ resource: id, reason: abandoned.reason }, message);
      events.record(resource, { type: 'Warning', reason: abandoned.reason, message });
    }
  }

  async #reportUnrecordable(resource: RecordResource, assessment: Assessment, error: unknown): Promise<void> {
    const id = resource.claimant.name;
    if (!this.#unrecordable.has(id)) this.refreshSoon(id);
    this.#unrecordable.add(id);
    const standing: Standing = {
      reason: 'IntentNotRecorded',
      message: `the API server refuses the operator's finalizer or annotation: ${messageOf(error)}`,
      stalled: true,
    };
    // The server's text may differ each time, and a status that followed it would be written in a loop.
    const { observedGeneration, conditions } = resource.status;
    if (observedGeneration === resource.generation && conditions?.[0]?.reason === standing.reason) return;
    const patch = statusPatch(resource.status, statusOf(resource, assessment, standing));
    if (patch) await writeStatus(this.#context, resource, patch, standing);
  }

  /** A resource that has lost our finalizer and only awaits others' is no longer our concern. */
  #managed(id: string): RecordResource | undefined {
    const resource = this.#context.caches.records.get(id);
    return resource?.deleting && !hasFinalizer(resource) ? undefined : resource;
  }

  #priorityOf(id: string): Priority {
    return this.#hurried.has(id) ? 'urgent' : 'background';
  }
}

function wasSyncedBeforeRestart(resource: RecordResource, center: string): boolean {
  return resource.status.observedGeneration === resource.generation && statusIn(resource, center)?.state === 'Synced';
}

/** No status is written while an answer is due, so a new resource costs one status patch and a restart none. */
function statusUpdate(
  resource: RecordResource,
  assessment: Assessment,
): { patch: Patch; standing: Standing } | undefined {
  if (assessment.pending) return undefined;
  const standing = summarize(resource, assessment);
  const patch = statusPatch(resource.status, statusOf(resource, assessment, standing));
  return patch && { patch, standing };
}
