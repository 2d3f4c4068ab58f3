import { StoreError } from '../stores/errors.js';
import type { Instance, InterfaceProvider, Registry } from '../stores/registry-contract.js';
import { SeenRegistrations } from './seen-registrations.js';

/** The time between two looks at a whole registry grows with its size, so that they cost a fixed share of a core. */
const POLL = { shortestMs: 200, usualMs: 3000, msPerItem: 20, longestMs: 300_000 };

export type RegistryView = Pick<Registry, 'instances' | 'providers' | 'listedFolders'>;

export interface WatchSettings {
  /** How long what was seen is remembered once looks miss it. */
  readonly graceMs: number;
  /** Shortens the time between looks at a small registry. */
  readonly periodMs?: number | undefined;
  readonly onFailure?: ((error: StoreError) => void) | undefined;
  /** A call has been answered, for the first time or after the registry was down. */
  readonly onAnswering?: ((wasDown: boolean) => void) | undefined;
}

/**
 * A registry that remembers its answers. It also looks by itself, since a removal may come due just while an instance
 * is between two sessions, and has to know that it was there before.
 */
export class RegistryWatch implements RegistryView {
  readonly seenInstances: SeenRegistrations<Instance>;
  readonly seenProviders: SeenRegistrations<InterfaceProvider>;
  /** Why the registry is down, while it is. */
  outage: string | undefined;
  readonly #registry: RegistryView;
  readonly #settings: WatchSettings;
  readonly #failingPolls = new Set<object>();
  #state: 'new' | 'started' | 'stopped' = 'new';
  #hasAnswered = false;

  constructor(registry: RegistryView, settings: WatchSettings) {
    this.#registry = registry;
    this.#settings = settings;
    this.seenInstances = new SeenRegistrations(settings.graceMs, ({ revision }) => revision);
    this.seenProviders = new SeenRegistrations(settings.graceMs, ({ interfaceName }) => interfaceName);
  }

  /** Its own looks fail, as for one damaged node, so that something is not remembered proves nothing. */
  get isBlind(): boolean {
    return this.#failingPolls.size > 0;
  }

  async instances(application?: string): Promise<Instance[]> {
    const found = await this.#observe(this.#registry.instances(application), application);
    this.seenInstances.note(found, { application });
    return found;
  }

  async providers(interfaceName?: string): Promise<InterfaceProvider[]> {
    const found = await this.#observe(this.#registry.providers(interfaceName));
    this.seenProviders.note(found, { partial: interfaceName !== undefined });
    return found;
  }

  /** May be called again. */
  start(): void {
    if (this.#state !== 'new' || this.#settings.graceMs === 0) return;
    this.#state = 'started';
    void this.#poll(() => this.instances(), this.seenInstances);
    void this.#poll(() => this.providers(), this.seenProviders);
  }

  stop(): void {
    this.#state = 'stopped';
  }

  async #poll(look: () => Promise<unknown[]>, seen: { readonly hasMissed: boolean }): Promise<void> {
    const { graceMs, periodMs = POLL.usualMs, onFailure } = this.#settings;
    let size = 0;
    try {
      size = (await look()).length + (this.#registry.listedFolders?.() ?? 0);
      this.#failingPolls.delete(look);
    } catch (thrown) {
      const error = StoreError.from(thrown);
      if (this.#state === 'started') onFailure?.(error);
      if (error.reason !== 'CenterUnreachable') this.#failingPolls.add(look);
    }
    const usual = Math.min(periodMs, POLL.usualMs, graceMs / 4);
    const bySize = Math.min(size * POLL.msPerItem, POLL.longestMs, seen.hasMissed ? graceMs / 4 : Infinity);
    const again = (): void => void (this.#state === 'started' && this.#poll(look, seen));
    setTimeout(again, Math.max(POLL.shortestMs, usual, bySize)).unref();
  }

  async #observe<Answer>(call: Promise<Answer>, application?: string): Promise<Answer> {
    try {
      const answer = await call;
      if (!this.#hasAnswered || this.outage !== undefined) this.#settings.onAnswering?.(this.outage !== undefined);
      [this.#hasAnswered, this.outage] = [true, undefined];
      return answer;
    } catch (error) {
      const { reason, message } = StoreError.from(error);
      if (reason === 'CenterUnreachable') {
        this.outage = message;
        this.seenInstances.interrupt();
        this.seenProviders.interrupt();
      } else if (application !== undefined) {
        this.seenInstances.interrupt(application);
      }
      throw error;
    }
  }
}
