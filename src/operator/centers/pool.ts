import { isDeepStrictEqual } from 'node:util';
import { centerAudience } from '../../api/metadata-center.js';
import { StoreError } from '../../stores/errors.js';
import { InputError } from '../../support/errors.js';
import type { Claim } from '../../sync/claim.js';
import type { ClaimResult } from '../../sync/result.js';
import type { CenterResource, SecretData } from '../caches.js';
import { type Readiness, readinessOfError } from '../conditions.js';
import type { Context } from '../context.js';
import type { Center } from './center.js';
import { type CenterConfig, centerConfigOf, SecretNotFound, type ServerSpec } from './config.js';
import { CenterConnection } from './connection.js';
import { DEFAULT_CENTER } from './default-center.js';
import { ForeignCenters } from './foreign-centers.js';

const HAND_OVER_GRACE_MS = 1000;

/** Not `SecretNotFound`, which lets a deleted resource leave its records behind. */
const SECRETS_UNKNOWN: Readiness = {
  reason: 'WatchBroken',
  message: 'the operator cannot watch the Secrets in its namespace; its log says why',
};

export interface PoolListener {
  /** `centers` or `foreign` has changed. Every claim must have been set again when this returns. */
  readonly onCenters: () => void;
  readonly onReadiness: (center: string) => void;
  readonly onResult: (center: string, claim: Claim, result: ClaimResult) => void;
  readonly onWritten: (center: string, claim: Claim, wasSynced: boolean) => void;
}

interface PooledCenter {
  /** Everything that it was made from. */
  readonly source: unknown;
  readonly connection: CenterConnection | undefined;
  /** With a connection too, while that works on the last values of a deleted Secret. */
  problem: Readiness | undefined;
  reconcileAt: string | undefined;
}

type Configured =
  | { readonly config: CenterConfig; readonly problem: Readiness | undefined }
  | { readonly config?: never; readonly problem: Readiness };

/** Keeps one connection for each MetadataCenter of the shard, and replaces it when the center's spec or credentials change. */
export class CenterPool {
  readonly centers = new Map<string, Center>();
  readonly foreign: ForeignCenters;
  readonly #context: Context;
  readonly #listener: PoolListener;
  readonly #members = new Map<string, PooledCenter>();
  /** A deleted Secret leaves its last values in use, so that resources deleted along with it can still clean up. */
  readonly #lastSecrets = new Map<string, SecretData>();
  #retiring: Promise<unknown> = Promise.resolve();

  constructor(context: Context, listener: PoolListener) {
    this.#context = context;
    this.#listener = listener;
    this.foreign = new ForeignCenters(context.caches);
  }

  readinessOf(name: string): Readiness | undefined {
    const member = this.#members.get(name);
    return member?.problem ?? member?.connection?.health;
  }

  /** Brings the pool in line with the cache. */
  update(): void {
    const { caches, metrics, shardName } = this.#context;
    const before = new Map(this.#members);
    for (const name of before.keys()) {
      const resource = caches.centers.get(name);
      if (resource && caches.isOwn(resource)) continue;
      this.#members.delete(name);
      this.centers.delete(name);
      metrics.forgetCenter(name);
    }
    for (const resource of caches.centers.values()) {
      if (caches.isOwn(resource)) this.#admit(resource);
      else if (resource.status.shards?.some(({ name }) => name === shardName))
        this.#listener.onReadiness(resource.name);
    }

    const retired = [...before].filter(([name, member]) => member !== this.#members.get(name));
    const admitted = [...this.#members].filter(([name, member]) => member !== before.get(name));
    if (!this.foreign.update() && retired.length + admitted.length === 0) return;
    this.#listener.onCenters();
    // A new connection writes only after the old one has stopped, so that the two cannot undo each other.
    const closing = retired.map(async ([, { connection }]) => connection?.close(HAND_OVER_GRACE_MS));
    this.#retiring = Promise.allSettled([this.#retiring, ...closing]).then(() => {
      for (const [, { connection }] of admitted) connection?.start();
    });
  }

  async close(graceMs: number): Promise<void> {
    const closing = [...this.#members.values()].map(async ({ connection }) => connection?.close(graceMs));
    await Promise.allSettled([this.#retiring, ...closing]);
    for (const name of this.#members.keys()) this.#context.metrics.forgetCenter(name);
  }

  #admit(resource: CenterResource): void {
    const { name, uid, spec, reconcileAt } = resource;
    const configured = this.#configure(resource);
    const source = { uid, spec, config: configured.config ?? configured.problem };
    const known = this.#members.get(name);
    if (!known || !isDeepStrictEqual(known.source, source)) {
      const usable = configured.config ? this.#connect(name, configured.config) : { problem: configured.problem };
      const { connection, problem = configured.problem } = usable;
      this.#members.set(name, { source, connection, problem, reconcileAt });
      this.centers.set(name, { ...scopeOf(spec), ...usable });
      this.#context.metrics.trackCenter(
        name,
        connection?.sync.queue,
        () => this.readinessOf(name)?.reason === 'Connected',
      );
    } else if (known.connection) {
      if (known.reconcileAt !== reconcileAt) known.connection.sync.resync();
      Object.assign(known, { problem: configured.problem, reconcileAt });
    }
    this.#listener.onReadiness(name);
  }

  #configure({ name, spec }: CenterResource): Configured {
    const { caches, defaultCenter } = this.#context;
    let problem: Readiness | undefined;
    const credentialsOf = ({ address, credentialsSecretRef: reference }: ServerSpec): SecretData => {
      if (!reference) return (name === DEFAULT_CENTER ? defaultCenter?.credentials.get(address) : undefined) ?? {};
      const current = caches.secret(reference.name);
      const secret = current ?? this.#lastSecrets.get(reference.name);
      if (!secret) throw new SecretNotFound(reference.name);
      if (!current) problem = readinessOfFailure(new SecretNotFound(reference.name));
      this.#lastSecrets.set(reference.name, secret);
      return secret;
    };
    try {
      const config = centerConfigOf(spec, credentialsOf);
      return { config, problem };
    } catch (error) {
      return {
        problem: error instanceof SecretNotFound && !caches.knowsSecrets ? SECRETS_UNKNOWN : readinessOfFailure(error),
      };
    }
  }

  #connect(
    name: string,
    config: CenterConfig,
  ): { connection: CenterConnection; problem?: never } | { connection?: never; problem: Readiness } {
    const { onReadiness, onResult, onWritten } = this.#listener;
    try {
      const connection = new CenterConnection(name, config, this.#context, {
        onHealth: () => onReadiness(name),
        onResult: (claim, result) => onResult(name, claim, result),
        onWritten: (claim, wasSynced) => onWritten(name, claim, wasSynced),
      });
      return { connection };
    } catch (error) {
      return { problem: readinessOfFailure(error) };
    }
  }
}

/** Read apart from the rest, so that resources can be told what is wrong with a center that is meant for them. */
function scopeOf(spec: unknown): Pick<Center, 'isDefault' | 'access'> {
  const { data } = centerAudience.safeParse(spec);
  return { isDefault: data?.default ?? false, access: data ? data.access : [] };
}

function readinessOfFailure(error: unknown): Readiness {
  if (error instanceof SecretNotFound) return { reason: 'SecretNotFound', message: error.message };
  if (error instanceof InputError) return { reason: 'InvalidCenter', message: error.message, stalled: true };
  return readinessOfError(StoreError.from(error));
}
