import { createHash } from 'node:crypto';
import type { HeldStatus } from '../../api/status.js';
import { type Address, formatEndpoint, rootOf } from '../../dubbo/address.js';
import type { Store } from '../../stores/contract.js';
import { StoreError } from '../../stores/errors.js';
import { createRegistry, forgetsOnRestart } from '../../stores/registries.js';
import type { Registry } from '../../stores/registry-contract.js';
import { createStore } from '../../stores/schemes.js';
import { withFields } from '../../support/log.js';
import { within } from '../../support/timing.js';
import { CenterSync } from '../../sync/center-sync.js';
import type { Claim } from '../../sync/claim.js';
import type { ClaimResult } from '../../sync/result.js';
import { LongLivedGuard } from '../../usage/long-lived-guard.js';
import { type Readiness, readinessOfError } from '../conditions.js';
import type { Context } from '../context.js';
import { centerQueueName } from '../metrics.js';
import { blindSpotOf } from './blind-spot.js';
import type { Connection } from './center.js';
import type { CenterConfig } from './config.js';
import { supervised } from './supervised-store.js';
import { WarningMonitor } from './warning-monitor.js';

const CONNECTED: Readiness = { reason: 'Connected', message: 'the center answers' };
/** How often a store is asked for its warnings: every minute, by default. */
const WARNING_CHECK = { periods: 20, shortestMs: 1000 };

export interface ConnectionListener {
  readonly onHealth: () => void;
  readonly onResult: (claim: Claim, result: ClaimResult) => void;
  readonly onWritten: (claim: Claim, wasSynced: boolean) => void;
}

/** The long-lived connection to one center and the sync that runs on it. A change of settings makes a new one. */
export class CenterConnection implements Connection {
  readonly store: Store;
  readonly sync: CenterSync;
  readonly fingerprint: string;
  readonly place: string;
  readonly #warnings: WarningMonitor;
  #health: Readiness | undefined;
  readonly #listener: ConnectionListener;
  readonly #registry: Registry | undefined;
  readonly #guard: LongLivedGuard | undefined;
  #state: 'new' | 'started' | 'closed' = 'new';

  /** Throws a `StoreError` when no store takes the address. */
  constructor(
    name: string,
    { address, registries, removalGraceMs, settings }: CenterConfig,
    context: Context,
    listener: ConnectionListener,
  ) {
    this.#listener = listener;
    const store = createStore(address, {
      log: context.log,
      onUp: () => {
        // The first pass over each key is already queued.
        if (this.#health) {
          this.#guard?.distrust();
          this.sync.resync();
        }
        this.#setHealth(CONNECTED);
        void this.#warnings.refresh();
      },
      onDown: (error) => this.#setHealth(readinessOfError(StoreError.from(error))),
    });
    this.store = supervised(store, name, context);
    const checkMs = Math.max(WARNING_CHECK.periods * settings.retryPeriodMs, WARNING_CHECK.shortestMs);
    this.#warnings = new WarningMonitor(store, checkMs, (warnings) => {
      for (const { reason, message, fix } of warnings) context.log.warn({ center: name, reason }, `${message}; ${fix}`);
      listener.onHealth();
    });
    const log = withFields(context.log, { center: name });
    this.#registry = createRegistry(registries, log);
    const watching = {
      graceMs: removalGraceMs,
      periodMs: settings.retryPeriodMs,
      forgetful: forgetsOnRestart(registries),
    };
    this.#guard = this.#registry && new LongLivedGuard(this.#registry, this.store, { ...watching, log });
    const held = heldBefore(name, context);
    if (held) this.#guard?.takeOver(held);
    this.sync = new CenterSync(this.store, {
      ...settings,
      ...listener,
      onResult: (claim, result) => {
        // No call depends on a definition, so a center with nothing else needs no look at its registry.
        if (claim.id.kind !== 'definition') this.#guard?.watch.start();
        listener.onResult(claim, result);
      },
      onRemoval: ({ claim, name: application, evidence }, confirmed) => {
        const fields = { key: claim.key, name: application, resource: claim.claimant.name, evidence };
        log.info(fields, confirmed ? 'removed' : 'the store did not confirm a removal');
      },
      guard: this.#guard?.guard,
      removalsPaused: (record) => blindSpotOf(context.caches, name, record),
      queueObserver: context.metrics.queueObserver(centerQueueName(name)),
    });
    this.fingerprint = fingerprintOf(address);
    this.place = `${this.fingerprint}-${layoutOf(address)}`;
  }

  /** Undefined until the first attempt to connect has ended, and the store has been asked for its warnings. */
  get health(): Readiness | undefined {
    if (this.#health !== CONNECTED) return this.#health;
    const warnings = this.#warnings.current?.map(({ reason, message, fix }) => `Warning ${reason}: ${message}; ${fix}`);
    return warnings && { ...CONNECTED, message: [CONNECTED.message, ...warnings].join('. ') };
  }

  /** Call once the sync knows every claim. */
  start(): void {
    if (this.#state !== 'new') return;
    this.#state = 'started';
    this.store.connect().then(
      () => {
        // A plug-in may have connected without saying so.
        if (!this.#health) void this.#warnings.refresh();
        this.#setHealth(this.#health ?? CONNECTED);
      },
      (error: unknown) => this.#setHealth(this.#health ?? readinessOfError(StoreError.from(error))),
    );
    this.sync.start();
  }

  /** Gives the writes in hand a moment to be confirmed, then drops the connection. */
  async close(graceMs: number): Promise<void> {
    this.#state = 'closed';
    this.#guard?.watch.stop();
    this.#warnings.stop();
    await within(graceMs, this.sync.stop());
    await Promise.all([this.store.close(), this.#registry?.close()]);
  }

  #setHealth(health: Readiness): void {
    if (this.#state === 'closed' || (health.reason === this.#health?.reason && health.message === this.#health.message))
      return;
    this.#health = health;
    this.#listener.onHealth();
  }
}

/** It is stored in users' resources, so it must stay as it is. */
export function fingerprintOf({ scheme, endpoints, path, parameters }: Address): string {
  return hashOf([
    scheme,
    endpoints.slice(0, 1).map(formatEndpoint),
    path,
    parameters['database'],
    parameters['namespace'],
    // Only where there is one, since it leads to other servers than the host.
    ...(parameters['endpoint'] ? [parameters['endpoint']] : []),
  ]);
}

function layoutOf(address: Address): string {
  const { cluster, endpoint, 'sentinel-master': master } = address.parameters;
  return hashOf([rootOf(address), cluster === 'true', endpoint, master]).slice(0, 6);
}

function hashOf(parts: readonly unknown[]): string {
  return createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 12);
}

/** What an earlier leader or connection held in a center. Undefined when it left no revision or mapping there. */
function heldBefore(center: string, { caches }: Context): HeldStatus[] | undefined {
  const resources = [...caches.records.values()].filter(({ kind }) => kind !== 'ServiceDefinition');
  const held = resources.flatMap(({ status }) => status.held?.filter((hold) => hold.center === center) ?? []);
  return resources.some(({ ledger }) => ledger.pages.some((page) => page.center === center)) ? held : undefined;
}
