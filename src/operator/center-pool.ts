import { isDeepStrictEqual } from 'node:util';
import { centerAudience } from '../api/metadata-center.js';
import { StoreError } from '../stores/errors.js';
import { InputError } from '../support/errors.js';
import type { Claim } from '../sync/claim.js';
import type { CenterResource, SecretData } from './caches.js';
import type { Center } from './center.js';
import { type CenterConfig, centerConfigOf, SecretNotFound, type ServerSpec } from './center-config.js';
import { CenterLink } from './center-link.js';
import { type Standing, standingOfError } from './conditions.js';
import type { Context } from './context.js';
import { DEFAULT_CENTER } from './default-center.js';

const HAND_OVER_GRACE_MS = 1000;

export interface PoolListener {
  /** `centers` has changed. Every claim must have been placed again when this returns. */
  readonly onCenters: () => void;
  readonly onStanding: (center: string) => void;
  readonly onOutcome: (claim: Claim) => void;
  readonly onWritten: (center: string, claim: Claim, wasSynced: boolean) => void;
}

interface Member {
  /** Everything that it was made from. */
  readonly source: unknown;
  readonly link: CenterLink | undefined;
  /** With a link too, while that works on the last values of a deleted Secret. */
  problem: Standing | undefined;
  reconcileAt: string | undefined;
}

type Configured =
  | { readonly config: CenterConfig; readonly problem: Standing | undefined }
  | { readonly config?: never; readonly problem: Standing };

/** Keeps one link for each MetadataCenter, and replaces it when the center's spec or credentials change. */
export class CenterPool {
  readonly centers = new Map<string, Center>();
  readonly #context: Context;
  readonly #listener: PoolListener;
  readonly #members = new Map<string, Member>();
  /** A deleted Secret leaves its last values in use, so that resources deleted along with it can still clean up. */
  readonly #lastSecrets = new Map<string, SecretData>();
  #retiring: Promise<unknown> = Promise.resolve();

  constructor(context: Context, listener: PoolListener) {
    this.#context = context;
    this.#listener = listener;
  }

  standingOf(name: string): Standing | undefined {
    const member = this.#members.get(name);
    return member?.problem ?? member?.link?.health;
  }

  /** Brings the pool in line with the cache. */
  update(): void {
    const { caches, metrics } = this.#context;
    const before = new Map(this.#members);
    for (const name of before.keys()) {
      if (caches.centers.get(name)) continue;
      this.#members.delete(name);
      this.centers.delete(name);
      metrics.forgetCenter(name);
    }
    for (const resource of caches.centers.values()) this.#admit(resource);

    const retired = [...before].filter(([name, member]) => member !== this.#members.get(name));
    const admitted = [...this.#members].filter(([name, member]) => member !== before.get(name));
    if (retired.length + admitted.length === 0) return;
    this.#listener.onCenters();
    // A new link writes only after the old one has stopped, so that the two cannot undo each other.
    const closing = retired.map(async ([, { link }]) => link?.close(HAND_OVER_GRACE_MS));
    this.#retiring = Promise.allSettled([this.#retiring, ...closing]).then(() => {
      for (const [, { link }] of admitted) link?.start();
    });
  }

  async close(graceMs: number): Promise<void> {
    const closing = [...this.#members.values()].map(async ({ link }) => link?.close(graceMs));
    await Promise.allSettled([this.#retiring, ...closing]);
    for (const name of this.#members.keys()) this.#context.metrics.forgetCenter(name);
  }

  #admit(resource: CenterResource): void {
    const { name, uid, spec, reconcileAt } = resource;
    const configured = this.#configure(resource);
    const source = { uid, spec, config: configured.config };
    const known = this.#members.get(name);
    if (!known || !isDeepStrictEqual(known.source, source)) {
      const means = configured.config ? this.#link(name, configured.config) : { problem: configured.problem };
      const { link, problem = configured.problem } = means;
      this.#members.set(name, { source, link, problem, reconcileAt });
      this.centers.set(name, { ...audienceOf(spec), ...means });
      this.#context.metrics.trackCenter(name, link?.sync.queue, () => this.standingOf(name)?.reason === 'Connected');
    } else if (known.link) {
      if (known.reconcileAt !== reconcileAt) known.link.sync.resync();
      Object.assign(known, { problem: configured.problem, reconcileAt });
    }
    this.#listener.onStanding(name);
  }

  #configure({ name, spec }: CenterResource): Configured {
    const { caches, defaultCenter } = this.#context;
    let problem: Standing | undefined;
    const credentialsOf = ({ address, credentialsSecretRef: reference }: ServerSpec): SecretData => {
      if (!reference) return (name === DEFAULT_CENTER ? defaultCenter?.credentials.get(address) : undefined) ?? {};
      const current = caches.secret(reference.name);
      const secret = current ?? this.#lastSecrets.get(reference.name);
      if (!secret) throw new SecretNotFound(reference.name);
      if (!current) problem = standingOfFailure(new SecretNotFound(reference.name));
      this.#lastSecrets.set(reference.name, secret);
      return secret;
    };
    try {
      const config = centerConfigOf(spec, credentialsOf);
      return { config, problem };
    } catch (error) {
      return { problem: standingOfFailure(error) };
    }
  }

  #link(
    name: string,
    config: CenterConfig,
  ): { link: CenterLink; problem?: never } | { link?: never; problem: Standing } {
    const { onStanding, onOutcome, onWritten } = this.#listener;
    try {
      const link = new CenterLink(name, config, this.#context, {
        onHealth: () => onStanding(name),
        onOutcome,
        onWritten: (claim, wasSynced) => onWritten(name, claim, wasSynced),
      });
      return { link };
    } catch (error) {
      return { problem: standingOfFailure(error) };
    }
  }
}

/** Read apart from the rest, so that resources can be told what is wrong with a center that is meant for them. */
function audienceOf(spec: unknown): Pick<Center, 'isDefault' | 'access'> {
  const { data } = centerAudience.safeParse(spec);
  return { isDefault: data?.default ?? false, access: data ? data.access : [] };
}

function standingOfFailure(error: unknown): Standing {
  if (error instanceof SecretNotFound) return { reason: 'SecretNotFound', message: error.message };
  if (error instanceof InputError) return { reason: 'InvalidCenter', message: error.message, stalled: true };
  return standingOfError(StoreError.from(error));
}
