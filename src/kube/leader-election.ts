import { messageOf } from '../support/errors.js';
import type { Logger } from '../support/log.js';
import { pause } from '../support/timing.js';
import { hasStatus, type KubeClient } from './client.js';
import { pathOf } from './objects.js';

const LEASES = { apiVersion: 'coordination.k8s.io/v1', plural: 'leases' };
const STANDBY_POLL_MS = 500;

interface Lease {
  readonly metadata: { readonly name: string; readonly resourceVersion?: string };
  readonly spec?: {
    readonly holderIdentity?: string;
    readonly leaseDurationSeconds?: number;
    readonly acquireTime?: string;
    readonly renewTime?: string;
    readonly leaseTransitions?: number;
  };
}

export interface ElectionOptions {
  readonly namespace: string;
  readonly name: string;
  readonly identity: string;
  readonly leaseDurationMs: number;
  readonly log: Logger;
}

/**
 * Lease election that compares no two clocks. A standby takes over when it has itself seen no renewal for the lease
 * duration. The leader stops two thirds of that after it last began a renewal, which is earlier on any sane clock.
 */
export class LeaderElection {
  readonly #client: KubeClient;
  readonly #options: ElectionOptions;
  #seen: { readonly lease: Lease; readonly at: number } | undefined;
  #leadsUntil = -Infinity;

  constructor(client: KubeClient, options: ElectionOptions) {
    this.#client = client;
    this.#options = options;
  }

  /** Reads the clock rather than trusting a timer, so it is right even just after the process was frozen. */
  get isLeading(): boolean {
    return performance.now() < this.#leadsUntil;
  }

  /** Resolves on becoming the leader, or when the signal aborts. It tries only while `isFit`. */
  async acquire(signal: AbortSignal, isFit: () => boolean): Promise<void> {
    while (!signal.aborted) {
      const claimed = isFit() ? await this.#claim(signal, this.#options.leaseDurationMs / 3) : undefined;
      if (claimed === 'ours' && this.isLeading) return;
      await pause(claimed === 'unknown' ? this.#renewPeriodMs : STANDBY_POLL_MS, signal);
    }
  }

  /** Keeps renewing. Resolves the moment that leadership is lost, or when the signal aborts. */
  async hold(signal: AbortSignal): Promise<void> {
    const leftMs = (): number => this.#leadsUntil - performance.now();
    for (;;) {
      await pause(Math.max(0, Math.min(this.#renewPeriodMs, leftMs())), signal);
      if (signal.aborted || !this.isLeading) return;
      const claimed = await this.#claim(signal, Math.min(leftMs() / 2 + 1, this.#options.leaseDurationMs / 3));
      if (claimed === 'theirs') this.#leadsUntil = -Infinity;
    }
  }

  /** Lets a standby take over at once. Call it only after the last write to a store. */
  async release(): Promise<void> {
    this.#leadsUntil = -Infinity;
    try {
      const lease = await this.#read({ deadlineMs: 2000 });
      if (lease?.spec?.holderIdentity !== this.#options.identity) return;
      await this.#write({ ...lease, spec: { ...lease.spec, holderIdentity: '' } }, { deadlineMs: 2000 });
    } catch (error) {
      this.#options.log.warn({ error: messageOf(error) }, 'could not release the lease; it will expire');
    }
  }

  get #renewPeriodMs(): number {
    return this.#options.leaseDurationMs / 7.5;
  }

  async #claim(signal: AbortSignal, deadlineMs: number): Promise<'ours' | 'theirs' | 'unknown'> {
    const startedAt = performance.now();
    try {
      const lease = await this.#read({ signal, deadlineMs });
      if (this.#isHeldByAnother(lease)) return 'theirs';
      await this.#write(this.#claimed(lease), { signal, deadlineMs });
      this.#leadsUntil = startedAt + (this.#options.leaseDurationMs * 2) / 3;
      return 'ours';
    } catch (error) {
      if (!signal.aborted && !hasStatus(error, 409))
        this.#options.log.warn({ error: messageOf(error) }, 'cannot reach the lease');
      return 'unknown';
    }
  }

  /** A lease that was deleted under its holder counts as last seen, since that holder may still be at work. */
  #isHeldByAnother(lease: Lease | undefined): boolean {
    const now = performance.now();
    if (lease && lease.metadata.resourceVersion !== this.#seen?.lease.metadata.resourceVersion)
      this.#seen = { lease, at: now };
    const { holderIdentity, leaseDurationSeconds = 0 } = this.#seen?.lease.spec ?? {};
    if (!this.#seen || !holderIdentity || holderIdentity === this.#options.identity) return false;
    return now < this.#seen.at + leaseDurationSeconds * 1000;
  }

  #claimed(lease: Lease | undefined): Lease {
    const { name, identity, leaseDurationMs } = this.#options;
    // A Lease takes times with exactly six fractional digits.
    const now = new Date().toISOString().replace('Z', '000Z');
    const isNewTerm = lease?.spec?.holderIdentity !== identity;
    const term = isNewTerm ? { acquireTime: now, leaseTransitions: (lease?.spec?.leaseTransitions ?? -1) + 1 } : {};
    const renewal = {
      holderIdentity: identity,
      leaseDurationSeconds: Math.ceil(leaseDurationMs / 1000),
      renewTime: now,
    };
    return { metadata: lease?.metadata ?? { name }, spec: { ...lease?.spec, ...term, ...renewal } };
  }

  async #read(call: { signal?: AbortSignal; deadlineMs: number }): Promise<Lease | undefined> {
    const path = pathOf(LEASES, this.#options.namespace, this.#options.name);
    try {
      return await this.#client.request<Lease>('GET', path, { ...call, lane: 'lease' });
    } catch (error) {
      if (hasStatus(error, 404)) return undefined;
      throw error;
    }
  }

  /** Conditional either way: a create fails if the lease exists, an update if it has changed. */
  async #write(lease: Lease, call: { signal?: AbortSignal; deadlineMs: number }): Promise<void> {
    const exists = lease.metadata.resourceVersion !== undefined;
    const path = pathOf(LEASES, this.#options.namespace, exists ? this.#options.name : undefined);
    const body = { ...lease, apiVersion: LEASES.apiVersion, kind: 'Lease' };
    await this.#client.request(exists ? 'PUT' : 'POST', path, { ...call, body, lane: 'lease' });
  }
}
