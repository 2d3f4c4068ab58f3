import { createHash, randomBytes } from 'node:crypto';
import { once, setMaxListeners } from 'node:events';
import type { Server } from 'node:http';
import { hostname } from 'node:os';
import { KubeClient } from '../kube/client.js';
import { EventRecorder } from '../kube/events.js';
import { LeaderElection } from '../kube/leader-election.js';
import { messageOf } from '../support/errors.js';
import type { Logger } from '../support/log.js';
import { backoff, pause } from '../support/timing.js';
import { Caches, type Shard } from './caches.js';
import { DEFAULT_CENTER, type DefaultCenter, isRegistered, register } from './centers/default-center.js';
import type { Context } from './context.js';
import { Controllers } from './controllers.js';
import { type BindAddress, type Reply, serve } from './endpoints.js';
import { Metrics } from './metrics.js';

const SHUTDOWN_GRACE_MS = 1000;
/** A watch that is resumed is broken for a moment, and that is no news. */
const UNREADY_AFTER_MS = 5000;

export interface OperatorOptions {
  readonly kubeconfig: string | undefined;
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
  #isListed = false;

  constructor(options: OperatorOptions) {
    const { kubeconfig, shard, watchTimeoutMs, defaultCenter, election, log } = options;
    this.#options = options;
    this.#client = new KubeClient({ kubeconfig, onResponse: (...answer) => metrics.countApiRequest(...answer) });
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
      watchBrokenForMs: () => caches.brokenForMs,
      resources: () => caches.records.values(),
    });
    const events = new EventRecorder(this.#client, log);
    this.#context = {
      client: this.#client,
      shardName: leaseName,
      caches,
      events,
      metrics,
      log,
      defaultCenter,
      isLeading,
    };
  }

  /** Runs until the signal aborts, and resolves when everything has stopped. */
  async run(signal: AbortSignal): Promise<void> {
    const { caches, log } = this.#context;
    const isStopped = (): boolean => signal.aborted;
    setMaxListeners(0, signal);
    const servers: Server[] = [];
    try {
      await this.#listen(servers);
      const watching = Promise.all(caches.informers.map((informer) => informer.run(signal)));
      log.info({ ...this.#options.shard }, 'listing resources');
      await Promise.race([Promise.all(caches.informers.map((informer) => informer.listed)), watching]);
      this.#isListed = true;

      while (!isStopped()) {
        if (this.#election) log.info({}, 'standing by for the lease');
        await this.#election?.acquire(signal);
        if (!isStopped()) await this.#lead(signal);
      }
      await Promise.all([this.#election?.release(), watching]);
      log.info({}, 'stopped');
    } finally {
      for (const server of servers) server.close().closeAllConnections();
      this.#client.close();
    }
  }

  async #lead(shutdown: AbortSignal): Promise<void> {
    const { caches, log } = this.#context;
    const term = new AbortController();
    setMaxListeners(0, term.signal);
    const ended = (this.#election?.hold(shutdown) ?? aborted(shutdown)).then(() => term.abort());

    const hasRegistered = await this.#registerDefaultCenter(term.signal);
    // The last leader may have written what this cache has not seen yet, and acting on it would undo that.
    if (this.#election ?? hasRegistered)
      await Promise.all(caches.informers.map((informer) => informer.catchUp(term.signal)));
    if (term.signal.aborted) return;

    const controllers = new Controllers(this.#context);
    controllers.start();
    log.info({ resources: caches.records.size }, 'controllers started');
    await ended;
    if (!shutdown.aborted) log.error({}, 'lost the lease; writing has stopped');
    await controllers.stop(shutdown.aborted ? SHUTDOWN_GRACE_MS : 0);
  }

  /** True if it had to write. After a failure it goes on trying in the background, so other centers are not kept waiting. */
  async #registerDefaultCenter(signal: AbortSignal, attempt = 0): Promise<boolean> {
    const { caches, defaultCenter, log } = this.#context;
    if (signal.aborted || !defaultCenter || isRegistered(defaultCenter, caches.centers.get(DEFAULT_CENTER)))
      return false;
    try {
      await register(defaultCenter, this.#client, signal);
      return true;
    } catch (error) {
      log.warn({ error: messageOf(error) }, 'could not register the default MetadataCenter');
      void pause(backoff(attempt, 500, 30_000), signal).then(() => this.#registerDefaultCenter(signal, attempt + 1));
      return false;
    }
  }

  /** Probes go by the watches alone: a restart mends no center, so a dead one must not cause any. */
  async #listen(servers: Server[]): Promise<void> {
    const { metricsAddress, probeAddress, watchTimeoutMs } = this.#options;
    const { caches, metrics } = this.#context;
    const probe = (isFine: boolean): Reply =>
      isFine
        ? { status: 200, body: 'ok\n' }
        : { status: 503, body: 'a watch on the API server is not working; see the log\n' };
    const probes = new Map([
      ['/readyz', () => probe(this.#isListed && caches.brokenForMs < UNREADY_AFTER_MS)],
      ['/healthz', () => probe(caches.brokenForMs < 5 * watchTimeoutMs)],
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
