import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from 'prom-client';
import { RECORD_KINDS } from '../api/kinds.js';
import type { QueueObserver, WorkQueue } from '../support/work-queue.js';
import type { Watch } from './caches.js';
import type { RecordResource } from './records/resource.js';

const SECONDS = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60];
const STATES = ['Ready', 'Reconciling', 'Stalled', 'Suspended'] as const;
const OPERATIONS = ['read', 'write', 'remove'] as const;

type Labels = Record<string, string>;
type Samples = Iterable<readonly [Labels, number]>;
type Operation = (typeof OPERATIONS)[number];

export interface StoreMeters {
  time<Result>(operation: Operation, call: Promise<Result>): Promise<Result>;
  countChange(operation: Operation, applied: boolean): void;
}

/** What the process as a whole is asked at each scrape. */
export interface Vitals {
  readonly leaseName: string;
  readonly isLeading: () => boolean;
  readonly watches: readonly Watch[];
  readonly resources: () => Iterable<RecordResource>;
}

/** Names are controller-runtime's where it has one. No label names a resource, so the number of series is bounded. */
export class Metrics {
  readonly registry = new Registry();
  readonly #controllers = new Map<string, { readonly queue: WorkQueue; readonly workers: number }>();
  readonly #centers = new Map<string, { readonly queue: WorkQueue | undefined; readonly isUp: () => boolean }>();

  readonly #reconciles = this.#counter('controller_runtime_reconcile_total', 'Reconciles, by result.', [
    'controller',
    'result',
  ]);
  readonly #reconcileErrors = this.#counter('controller_runtime_reconcile_errors_total', 'Failed reconciles.', [
    'controller',
  ]);
  readonly #reconcileTime = this.#histogram('controller_runtime_reconcile_time_seconds', 'Time of a reconcile.', [
    'controller',
  ]);
  readonly #queueAdds = this.#counter('workqueue_adds_total', 'Keys added to a queue.', ['name']);
  readonly #queueRetries = this.#counter('workqueue_retries_total', 'Keys put back after a failure.', ['name']);
  readonly #queueTime = this.#histogram('workqueue_queue_duration_seconds', 'Time that a key waited.', ['name']);
  readonly #apiRequests = this.#counter('rest_client_requests_total', 'Answers of the API server.', [
    'code',
    'method',
    'host',
  ]);
  readonly #storeTime = this.#histogram('dubbo_metadata_store_request_duration_seconds', 'Time of a store call.', [
    'center',
    'operation',
  ]);
  readonly #storeErrors = this.#counter('dubbo_metadata_store_errors_total', 'Failed store calls.', [
    'center',
    'operation',
  ]);
  readonly #storeWrites = this.#counter('dubbo_metadata_store_writes_total', 'Applied writes and removals.', [
    'center',
    'operation',
  ]);
  readonly #conflicts = this.#counter('dubbo_metadata_cas_conflicts_total', 'Writes that lost to another writer.', [
    'center',
  ]);
  readonly #repairs = this.#counter('dubbo_metadata_drift_repairs_total', 'Records restored after drift.', ['center']);

  constructor(vitals: Vitals) {
    // Its default, a sample every 10 ms, would be most of what an idle operator does.
    collectDefaultMetrics({ register: this.registry, eventLoopMonitoringPrecision: 1000 });
    // promtool refuses a gauge that is named like a counter. Without a type, these keep their names.
    for (const name of ['handles', 'requests', 'resources'])
      Object.assign(this.registry.getSingleMetric(`nodejs_active_${name}_total`) ?? {}, { type: 'untyped' });
    this.#gauge('leader_election_master_status', '1 on the leader.', ['name'], () => [
      [{ name: vitals.leaseName }, Number(vitals.isLeading())],
    ]);
    this.#gauge(
      'dubbo_metadata_watch_broken_seconds',
      'For how long a watch on the API server has been broken.',
      [],
      () => [[{}, Math.max(...vitals.watches.map(({ informer }) => informer.brokenForMs)) / 1000]],
    );
    // Prometheus gives the label `namespace` to the pod's own.
    this.#gauge('dubbo_metadata_watch_up', '1 while the watch works.', ['kind', 'watched_namespace'], () =>
      vitals.watches.map(({ kind, namespace = '*', informer }) => [
        { kind, watched_namespace: namespace },
        Number(informer.health === 'working'),
      ]),
    );
    this.#gauge('dubbo_metadata_resources', 'Resources, by kind and state.', ['kind', 'state'], () =>
      countByState(vitals.resources()),
    );
    this.#gauge('dubbo_metadata_center_up', '1 while the leader can use the center.', ['center'], () =>
      [...this.#centers].map(([center, { isUp }]) => [{ center }, Number(isUp())]),
    );
    this.#gauge('controller_runtime_active_workers', 'Reconciles in work.', ['controller'], () =>
      [...this.#controllers].map(([controller, { queue }]) => [{ controller }, queue.active]),
    );
    this.#gauge('controller_runtime_max_concurrent_reconciles', 'The most reconciles at once.', ['controller'], () =>
      [...this.#controllers].map(([controller, { workers }]) => [{ controller }, workers]),
    );
    this.#gauge('workqueue_depth', 'Keys waiting in a queue.', ['name'], () => [
      ...[...this.#controllers].map(([name, { queue }]) => [{ name }, queue.depth] as const),
      ...[...this.#centers].map(
        ([center, { queue }]) => [{ name: centerQueueName(center) }, queue?.depth ?? 0] as const,
      ),
    ]);
  }

  trackController(controller: string, queue: WorkQueue, workers: number): void {
    this.#controllers.set(controller, { queue, workers });
    this.#reconcileErrors.inc({ controller }, 0);
    this.#queueRetries.inc({ name: controller }, 0);
  }

  forgetControllers(): void {
    this.#controllers.clear();
  }

  /** Counters start at 0, so that a rate shows their first step. */
  trackCenter(center: string, queue: WorkQueue | undefined, isUp: () => boolean): void {
    this.#centers.set(center, { queue, isUp });
    for (const counter of [this.#conflicts, this.#repairs]) counter.inc({ center }, 0);
    for (const operation of OPERATIONS) this.#storeErrors.inc({ center, operation }, 0);
    for (const operation of ['write', 'remove']) this.#storeWrites.inc({ center, operation }, 0);
  }

  forgetCenter(center: string): void {
    this.#centers.delete(center);
    for (const metric of [this.#conflicts, this.#repairs]) metric.remove({ center });
    for (const metric of [this.#queueAdds, this.#queueTime]) metric.remove({ name: centerQueueName(center) });
    for (const metric of [this.#storeTime, this.#storeErrors, this.#storeWrites]) {
      for (const operation of OPERATIONS) metric.remove({ center, operation });
    }
  }

  startReconcile(controller: string): (result: 'success' | 'requeue' | 'error') => void {
    const startedAt = performance.now();
    return (result) => {
      this.#reconcileTime.observe({ controller }, (performance.now() - startedAt) / 1000);
      this.#reconciles.inc({ controller, result });
      if (result !== 'success') this.#queueRetries.inc({ name: controller });
      if (result === 'error') this.#reconcileErrors.inc({ controller });
    };
  }

  queueObserver(name: string): QueueObserver {
    const [adds, waits] = [this.#queueAdds.labels({ name }), this.#queueTime.labels({ name })];
    return { onAdded: () => adds.inc(), onStarted: (waitedMs) => waits.observe(waitedMs / 1000) };
  }

  storeMeters(center: string): StoreMeters {
    return {
      time: async (operation, call) => {
        const startedAt = performance.now();
        try {
          const result = await call;
          this.#storeTime.observe({ center, operation }, (performance.now() - startedAt) / 1000);
          return result;
        } catch (error) {
          if (this.#centers.has(center)) this.#storeErrors.inc({ center, operation });
          throw error;
        }
      },
      countChange: (operation, applied) =>
        applied ? this.#storeWrites.inc({ center, operation }) : this.#conflicts.inc({ center }),
    };
  }

  countRepair(center: string): void {
    this.#repairs.inc({ center });
  }

  countApiRequest(method: string, code: number, host: string): void {
    this.#apiRequests.inc({ code, method, host });
  }

  #counter(name: string, help: string, labelNames: string[]): Counter {
    return new Counter({ name, help, labelNames, registers: [this.registry] });
  }

  #histogram(name: string, help: string, labelNames: string[]): Histogram {
    return new Histogram({ name, help, labelNames, buckets: SECONDS, registers: [this.registry] });
  }

  #gauge(name: string, help: string, labelNames: string[], sample: () => Samples): void {
    const collect = (): void => {
      gauge.reset();
      for (const [labels, value] of sample()) gauge.set(labels, value);
    };
    const gauge = new Gauge({ name, help, labelNames, collect, registers: [this.registry] });
  }
}

export function centerQueueName(center: string): string {
  return `center:${center}`;
}

function countByState(resources: Iterable<RecordResource>): Samples {
  const counts = new Map<string, number>();
  for (const resource of resources) {
    const key = resource.kind + stateOf(resource);
    counts.set(key, (counts.get(key) ?? 0) + 1);
  }
  return RECORD_KINDS.flatMap((kind) =>
    STATES.map((state) => [{ kind, state }, counts.get(kind + state) ?? 0] as const),
  );
}

function stateOf({ status, generation, intent }: RecordResource): (typeof STATES)[number] {
  if (intent.policy.suspend) return 'Suspended';
  const current = status.observedGeneration === generation ? status.conditions : undefined;
  return current?.find((condition) => condition.status === 'True')?.type ?? 'Reconciling';
}
