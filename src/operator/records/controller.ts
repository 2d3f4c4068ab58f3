import { hasStatus, KubeError } from '../../kube/client.js';
import { Batch } from '../../support/batch.js';
import { messageOf } from '../../support/errors.js';
import { rateLimit } from '../../support/rate-limit.js';
import type { Priority, WorkQueue } from '../../support/work-queue.js';
import type { Claim } from '../../sync/claim.js';
import type { ClaimResult } from '../../sync/result.js';
import type { Centers } from '../centers/center.js';
import type { ForeignCenters } from '../centers/foreign-centers.js';
import { Population } from '../centers/population.js';
import type { Readiness } from '../conditions.js';
import type { Context } from '../context.js';
import { createReconcileQueue } from '../reconcile-queue.js';
import type { Patch } from '../resource.js';
import { statusPatch, writeStatus } from '../status-writer.js';
import { tellOfAbandoned } from './abandoned.js';
import { Deletions } from './deletions.js';
import { type DesiredState, desiredStateOf, type Surroundings } from './desired-state.js';
import { gapsOf } from './gaps.js';
import { HandOvers } from './hand-overs.js';
import { identityIn } from './ledger.js';
import { phaseOf } from './phase.js';
import { hasFinalizer, type RecordResource, storedStatusOf } from './resource.js';
import { SentLedgers } from './sent-ledgers.js';
import { statusOf } from './status.js';
import { statusIn } from './target.js';
import { Tombstones } from './tombstones.js';

const CONCURRENCY = 16;
/** With this many patches waiting, a resource's next step may wait so long for company. */
const BACKLOG = { depth: 100, gatherMs: 200 };

/** What the controller knows of a resource beyond what is stored. */
type Handling =
  | 'routine'
  /** A user has changed it, so it overtakes a resync. */
  | 'urgent'
  /** The API server will not take its finalizer or ledger. It claims nothing new, so nobody waits for it. */
  | 'refused';

/**
 * The one controller of all three record kinds. It works at two speeds. Claims follow the cache at once and without I/O,
 * so no edit, repair or hand-over waits behind the API server. Patches to resources go through a queue.
 */
export class RecordController {
  readonly #context: Context;
  readonly #centers: Centers;
  readonly #foreign: ForeignCenters;
  readonly #population: Population;
  readonly #queue: WorkQueue;
  readonly #deletions: Deletions;
  readonly #handOvers: HandOvers;
  readonly #tombstones: Tombstones;
  readonly #sentLedgers = new SentLedgers();
  /** Gathers a burst of events, or the answers for a thousand mappings, into one look at the resource. */
  readonly #refreshes = new Batch<string>((id) => this.#refresh(id));
  /** By resource, until it is `Settled`. One that is not here is `routine`. */
  readonly #handling = new Map<string, Handling>();
  /** By resource, until it is `Settled`: the records that have gone, and that its stored ledger still lists. */
  readonly #removed = new Map<string, Set<string>>();

  /** Telling of each of ten thousand repairs would slow them down, and crowd out the events of failures. */
  readonly #mayTellOfRepair = rateLimit(20, 2);

  constructor(
    context: Context,
    { centers, foreign }: Pick<Surroundings, 'centers' | 'foreign'>,
    population: Population,
  ) {
    this.#context = context;
    this.#centers = centers;
    this.#foreign = foreign;
    this.#population = population;
    this.#deletions = new Deletions(context, (id) => this.refreshSoon(id));
    this.#handOvers = new HandOvers(centers, (id) => this.refreshSoon(id));
    this.#tombstones = new Tombstones(context, centers, (id) => this.refreshSoon(id));
    for (const [id, resource] of context.caches.records) this.#handOvers.onResource(id, resource, undefined);
    const reconcile = (id: string): Promise<void> => this.#reconcile(id);
    this.#queue = createReconcileQueue({ ...context, name: 'records', concurrency: CONCURRENCY, reconcile });
  }

  start(): void {
    this.#queue.start();
  }

  stop(): Promise<void> {
    this.#refreshes.flush();
    this.#deletions.stop();
    return this.#queue.stop();
  }

  onResource(id: string, current: RecordResource | undefined, previous: RecordResource | undefined): void {
    const isUsersChange =
      current?.uid !== previous?.uid ||
      current?.generation !== previous?.generation ||
      current?.reconcileAt !== previous?.reconcileAt;
    if (isUsersChange && this.#handlingOf(id) !== 'refused') this.#handling.set(id, 'urgent');
    this.#sentLedgers.onResource(id, current);
    this.#handOvers.onResource(id, current, previous);
    if (isUsersChange) this.refreshSoon(id);
    else this.#refreshAfterOwnWork(id);
  }

  onDeleted(last: RecordResource): void {
    void this.#tombstones.onDeleted(last);
  }

  refreshSoon(id: string): void {
    this.#refreshes.add(id);
  }

  /** When this returns, every center's sync knows every claim on it. */
  refreshAll(): void {
    for (const id of this.#context.caches.records.keys()) this.#refreshes.add(id);
    for (const id of this.#tombstones.ids()) this.#refreshes.add(id);
    this.#refreshes.flush();
  }

  onResult(center: string, { claimant: { name: id }, id: record }: Claim, { state }: ClaimResult): void {
    if (state === 'Released')
      this.#removed.set(id, (this.#removed.get(id) ?? new Set<string>()).add(identityIn(center, record)));
    this.#refreshAfterOwnWork(id);
  }

  onWritten(center: string, claim: Claim, wasSynced: boolean): void {
    const { caches, events, metrics, log } = this.#context;
    const resource = caches.records.get(claim.claimant.name);
    if (!resource || claim.mode !== 'enforce') return;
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

  /** While patches queue up anyway, the next steps of many resources are taken together, and share the store's packets. */
  #refreshAfterOwnWork(id: string): void {
    if (this.#queue.depth > BACKLOG.depth) this.#refreshes.addWithin(id, BACKLOG.gatherMs);
    else this.#refreshes.add(id);
  }

  #refresh(id: string): void {
    const tombstone = this.#tombstones.get(id);
    const resource = tombstone ?? this.#managed(id);
    if (!resource) {
      for (const { connection } of this.#centers.values()) connection?.sync.setClaims(id, [], this.#priorityOf(id));
      this.#handOvers.set(id, []);
      this.#population.set(id, new Map());
      this.#deletions.forget(id);
      this.#settle(id);
      return;
    }

    const desired = this.#desiredStateOf(resource);
    // A change made while no operator ran also overtakes the resync of a new leader.
    const priority = resource.status.observedGeneration === resource.generation ? this.#priorityOf(id) : 'urgent';
    for (const [name, { connection }] of this.#centers) {
      const all = desired.claims.get(name) ?? [];
      const claims = this.#handlingOf(id) === 'refused' ? all.filter(({ mode }) => mode !== 'announce') : all;
      connection?.sync.setClaims(id, claims, priority);
    }
    this.#handOvers.set(
      id,
      desired.cleanups.flatMap(({ handOver }) => handOver ?? []),
    );
    this.#population.set(id, gapsOf(resource, desired.targets, this.#centers));

    const phase = phaseOf(resource, desired);
    if (tombstone) {
      // There is nothing left to patch.
      if (phase.name !== 'Finalizing') return;
      this.#tombstones.forget(id);
      this.#refresh(id);
    } else if (phase.name === 'Settled') this.#settle(id);
    else if (phase.name !== 'Syncing') this.#queue.add(id, this.#priorityOf(id));
  }

  #desiredStateOf(resource: RecordResource): DesiredState {
    const deletion = resource.deleting ? this.#deletions.stageOf(resource) : 'none';
    return desiredStateOf(resource, {
      centers: this.#centers,
      foreign: this.#foreign,
      deletion,
      handOvers: this.#handOvers,
      sentLedgers: this.#sentLedgers,
    });
  }

  #settle(id: string): void {
    this.#handling.delete(id);
    this.#removed.delete(id);
  }

  /** One patch a turn. Its answer enters the cache, which brings the resource back for the next. */
  async #reconcile(id: string): Promise<void> {
    const resource = this.#managed(id);
    if (!resource) return;
    const desired = this.#desiredStateOf(resource);
    const phase = phaseOf(resource, desired);
    if (phase.name === 'Syncing' || phase.name === 'Settled') return;
    const removed = this.#removed.get(id);
    const storesLedger = phase.name !== 'Recording' || 'status' in phase.patch;
    const drops = desired.cleanups.filter(({ remains, abandoned }) => !remains && !abandoned);
    if (storesLedger) this.#sentLedgers.note(resource, drops);
    try {
      if (phase.name === 'Reporting') await writeStatus(this.#context, resource, phase.patch, phase.readiness);
      else await this.#record(resource, phase.patch);
    } catch (error) {
      if (hasStatus(error, 400, 403, 413, 422)) await this.#reportRefusal(resource, desired, error);
      throw error;
    }
    if (this.#handlingOf(id) === 'refused') this.#handling.set(id, 'urgent');

    if (!storesLedger) return;
    const left = desired.cleanups.filter(({ center, record }) => !removed?.has(identityIn(center, record.id)));
    tellOfAbandoned(this.#context, resource, left);
  }

  async #record(resource: RecordResource, patch: Patch): Promise<void> {
    await this.#context.caches.patch(resource, patch);
    // The API server drops a field that the CRD lacks, and says nothing.
    if ('status' in patch && this.#managed(resource.claimant.name)?.resourceVersion === resource.resourceVersion)
      throw new KubeError(422, 'the CRD has no status.ledger; upgrade the CRDs');
  }

  async #reportRefusal(resource: RecordResource, desired: DesiredState, error: unknown): Promise<void> {
    const id = resource.claimant.name;
    if (this.#handlingOf(id) !== 'refused') this.refreshSoon(id);
    this.#handling.set(id, 'refused');
    const readiness: Readiness = {
      reason: 'IntentNotRecorded',
      message: `the API server refuses the operator's finalizer or ledger: ${messageOf(error)}`,
      stalled: true,
    };
    // The server's text may differ each time, and a status that followed it would be written in a loop.
    const stored = storedStatusOf(resource);
    const { observedGeneration, conditions, ledger } = stored;
    if (observedGeneration === resource.generation && conditions?.[0]?.reason === readiness.reason) return;
    const patch = statusPatch(stored, { ...statusOf(resource, desired, readiness), ledger });
    if (patch) await writeStatus(this.#context, resource, patch, readiness);
  }

  /** A resource that has lost our finalizer and only awaits others' is no longer our concern. */
  #managed(id: string): RecordResource | undefined {
    const resource = this.#context.caches.records.get(id);
    return resource?.deleting && !hasFinalizer(resource) ? undefined : resource;
  }

  #handlingOf(id: string): Handling {
    return this.#handling.get(id) ?? 'routine';
  }

  #priorityOf(id: string): Priority {
    return this.#handlingOf(id) === 'routine' ? 'background' : 'urgent';
  }
}

function wasSyncedBeforeRestart(resource: RecordResource, center: string): boolean {
  return resource.status.observedGeneration === resource.generation && statusIn(resource, center)?.state === 'Synced';
}
