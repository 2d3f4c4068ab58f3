import { createHash } from 'node:crypto';
import { type Address, formatEndpoint } from '../dubbo/address.js';
import type { Store } from '../stores/contract.js';
import { StoreError } from '../stores/errors.js';
import { createStore } from '../stores/schemes.js';
import { within } from '../support/timing.js';
import { CenterSync } from '../sync/center-sync.js';
import type { Claim } from '../sync/claim.js';
import type { Link } from './center.js';
import type { CenterConfig } from './center-config.js';
import { type Standing, standingOfError } from './conditions.js';
import type { Context } from './context.js';
import { centerQueueName } from './metrics.js';
import { supervised } from './supervised-store.js';

const CONNECTED: Standing = { reason: 'Connected', message: 'the center answers' };

export interface LinkListener {
  readonly onHealth: () => void;
  readonly onOutcome: (claim: Claim) => void;
  readonly onWritten: (claim: Claim, wasSynced: boolean) => void;
}

/** The long-lived connection to one center and the sync that runs on it. A change of settings makes a new one. */
export class CenterLink implements Link {
  readonly store: Store;
  readonly sync: CenterSync;
  readonly fingerprint: string;
  /** Undefined until the first attempt to connect has ended. */
  health: Standing | undefined;
  readonly #listener: LinkListener;
  #state: 'new' | 'started' | 'closed' = 'new';

  /** Throws a `StoreError` when no store takes the address. */
  constructor(name: string, { address, settings }: CenterConfig, context: Context, listener: LinkListener) {
    this.#listener = listener;
    const store = createStore(address, {
      log: context.log,
      onUp: () => {
        // The first pass over each key is already queued.
        if (this.health) this.sync.resync();
        this.#setHealth(CONNECTED);
      },
      onDown: (error) => this.#setHealth(standingOfError(StoreError.from(error))),
    });
    this.store = supervised(store, name, context);
    this.sync = new CenterSync(this.store, {
      ...settings,
      ...listener,
      queueObserver: context.metrics.queueObserver(centerQueueName(name)),
    });
    this.fingerprint = fingerprintOf(address);
  }

  /** Call once the sync knows every claim. */
  start(): void {
    if (this.#state !== 'new') return;
    this.#state = 'started';
    this.store.connect().then(
      () => this.#setHealth(this.health ?? CONNECTED),
      (error: unknown) => this.#setHealth(this.health ?? standingOfError(StoreError.from(error))),
    );
    this.sync.start();
  }

  /** Gives the writes in hand a moment to be confirmed, then drops the connection. */
  async close(graceMs: number): Promise<void> {
    this.#state = 'closed';
    await within(graceMs, this.sync.stop());
    await this.store.close();
  }

  #setHealth(health: Standing): void {
    if (this.#state === 'closed' || (health.reason === this.health?.reason && health.message === this.health.message))
      return;
    this.health = health;
    this.#listener.onHealth();
  }
}

function fingerprintOf({ scheme, endpoints, path, parameters }: Address): string {
  const place = [
    scheme,
    endpoints.slice(0, 1).map(formatEndpoint),
    path,
    parameters['database'],
    parameters['namespace'],
  ];
  return createHash('sha256').update(JSON.stringify(place)).digest('hex').slice(0, 12);
}
