import { createHash, randomBytes } from 'node:crypto';
import { once, setMaxListeners } from 'node:events';
import type { Server } from 'node:http';
import { hostname } from 'node:os';
import { KubeClient } from '../kube/client.js';
import { EventRecorder } from '../kube/events.js';
import type { ClusterChoice } from '../kube/kubeconfig.js';
import { LeaderElection } from '../kube/leader-election.js';
import type { Logger } from '../support/log.js';
import { until } from '../support/timing.js';
import { Caches, type Shard } from './caches.js';
import type { DefaultCenter } from './centers/default-center.js';
import { DefaultCenterKeeper } from './centers/default-center-keeper.js';
import type { Context } from './context.js';
import { Controllers } from './controllers.js';
import { type BindAddress, type Reply, serve } from './endpoints.js';
import { isAlive, isReady, unableForMs } from './health.js';
import { Metrics } from './metrics.js';

const SHUTDOWN_GRACE_MS = 1000;
/** A leader that cannot work waits for the lease duration, but no longer than this, before it lets another try. */
const LONGEST_UNABLE_MS = 15_000;

export interface OperatorOptions extends ClusterChoice {
  /** Where Secrets and the Lease are. Default: the namespace of the kubeconfig's context, or of the pod. */
  readonly operatorNamespace: string | undefined;
  readonly shard: Shard;
  readonly defaultCenter: DefaultCenter | undefined;
  /** Undefined to run without an election. */
  readonly election: { readonly id: string | undefined; readonly leaseDurationMs: number } | undefined;
  readonly watchTimeoutMs: number;
  readonly metricsAddress: BindAddress | undefined;
  readonly probeAddress: BindAddress | undefined;
  readonly log: Logger;
}

/** One operator process: caches and endpoints for as long as it runs, and controllers for each term as leader. */
export class Operator {
  readonly #options: OperatorOptions;
  readonly #client: KubeClient;
  readonly #context: Context;
  readonly #election: LeaderElection | undefined;
  #hasStarted = false;

  constructor(options: OperatorOptions) {
    const { kubeconfig, context, shard, watchTimeoutMs, defaultCenter, election, log } = options;
    this.#options = options;
    this.#client = new KubeClient({
      kubeconfig,
      context,
      onResponse: (...answer) => metrics.countApiRequest(...answer),
    });
    const namespace = options.operatorNamespace ?? this.#client.namespace;
    const caches = new Caches(this.#client, { shard, operatorNamespace: namespace, watchTimeoutMs, log });

    const leaseName = election?.id ?? leaseNameOf(shard);
    const identity = `${hostname()}_${randomBytes(4).toString('hex')}`;
    this.#election =
      election && new LeaderElection(this.#client, { ...election, namespace, name: leaseName, identity, log });
    const isLeading = (): boolean => this.#election?.isLeading ?? true;

    const metrics = new Metrics({
      leaseName,
      isLeading,
      watches: caches.watches,
      resources: () => caches.records.values(),
    });
    const events = new EventRecorder(this.#client, log);
    this.#context = {
      client: this.#client,
      shardName: `${namespace}/${leaseName}`,
      caches,
      events,
      metrics,
      log,
      defaultCenter,
      isLeading,
    };
  }

  /** Runs until the signal aborts, and resolves when everything has stopped. */
  async run(shutdown: AbortSignal): Promise<void> {
    const { caches, log } = this.#context;
    const failure = new AbortController();
    const signal = AbortSignal.any([shutdown, failure.signal]);
    setMaxListeners(0, signal);
    const servers: Server[] = [];
    try {
      await this.#listen(servers);
      log.info({ ...this.#client.cluster, ...this.#options.shard }, 'listing resources');
      await Promise.all([this.#work(signal), ...caches.watches.map(({ informer }) => informer.run(signal))]);
      log.info({}, 'stopped');
    } finally {
      failure.abort();
      for (const server of servers) server.close().closeAllConnections();
      this.#client.close();
    }
  }

  async #work(shutdown: AbortSignal): Promise<void> {
    const { caches, log } = this.#context;
    const canWork = (): boolean => unableForMs(caches) === 0;
    const isStopped = (): boolean => shutdown.aborted;
    await until(canWork, 10, shutdown);
    await caches.settle(shutdown);
    this.#hasStarted = true;

    while (!isStopped()) {
      if (this.#election) log.info({}, 'standing by for the lease');
      await this.#election?.acquire(shutdown, canWork);
      if (!isStopped()) await this.#lead(shutdown);
      await this.#election?.release();
    }
  }

  async #lead(shutdown: AbortSignal): Promise<void> {
    const { caches, log } = this.#context;
    const term = new AbortController();
    setMaxListeners(0, term.signal);
    const ended = this.#holdTerm(AbortSignal.any([shutdown, term.signal])).then(() => term.abort());

    const defaultCenter = new DefaultCenterKeeper(this.#context, term.signal);
    const hasRegistered = await defaultCenter.apply();
    if (this.#election) await caches.catchUp(term.signal);
    else if (hasRegistered) await caches.centers.catchUp(term.signal);
    if (term.signal.aborted) return;

    const controllers = new Controllers(this.#context);
    controllers.start(defaultCenter);
    log.info({ resources: caches.records.size }, 'controllers started');
    await ended;
    await controllers.stop(this.#context.isLeading() ? SHUTDOWN_GRACE_MS : 0);
  }

  /** Resolves when the lease is lost, when this replica has been unable to work for too long, or when the signal aborts. */
  async #holdTerm(signal: AbortSignal): Promise<void> {
    const { caches, log, isLeading } = this.#context;
    if (!this.#election) return aborted(signal);
    const patienceMs = Math.min(this.#options.election?.leaseDurationMs ?? 0, LONGEST_UNABLE_MS);
    await Promise.race([this.#election.hold(signal), until(() => unableForMs(caches) > patienceMs, 1000, signal)]);
    if (signal.aborted) return;
    log.error(
      {},
      isLeading() ? 'cannot watch enough to work; giving up the lease' : 'lost the lease; writing has stopped',
    );
  }

  async #listen(servers: Server[]): Promise<void> {
    const { metricsAddress, probeAddress, watchTimeoutMs } = this.#options;
    const { caches, metrics } = this.#context;
    const probe = (isFine: boolean): Reply =>
      isFine
        ? { status: 200, body: 'ok\n' }
        : { status: 503, body: 'a watch on the API server is not working; see the log\n' };
    const probes = new Map([
      ['/readyz', () => probe(this.#hasStarted && isReady(caches))],
      ['/healthz', () => probe(isAlive(caches, 5 * watchTimeoutMs))],
    ]);
    const { registry } = metrics;
    const scrape = async (): Promise<Reply> => ({
      status: 200,
      body: await registry.metrics(),
      contentType: registry.contentType,
    });
    if (probeAddress) servers.push(await serve(probeAddress, probes));
    if (metricsAddress) servers.push(await serve(metricsAddress, new Map([['/metrics', scrape]])));
  }
}

/** Replicas of one shard share a Lease, and no two shards do. */
function leaseNameOf({ namespaces, selector = '', centerSelector = '' }: Shard): string {
  const scope = [namespaces.toSorted().join(), selector, centerSelector];
  const suffix = scope.some(Boolean)
    ? `-${createHash('sha256').update(scope.join('\n')).digest('hex').slice(0, 10)}`
    : '';
  return `dubbo-metadata-operator${suffix}`;
}

async function aborted(signal: AbortSignal): Promise<void> {
  if (!signal.aborted) await once(signal, 'abort');
}
