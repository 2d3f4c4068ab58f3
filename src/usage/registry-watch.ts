import { StoreError } from '../stores/errors.js';
import type { Instance, InterfaceProvider, Registry } from '../stores/registry-contract.js';
import { Sightings } from './sightings.js';

/** The time between two looks at a whole registry grows with its size, so that they cost a fixed share of a core. */
const SURVEY = { shortestMs: 200, usualMs: 3000, msPerRegistration: 10, longestMs: 300_000 };

export type RegistryView = Pick<Registry, 'instances' | 'providers'>;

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
  readonly seenInstances: Sightings<Instance>;
  readonly seenProviders: Sightings<InterfaceProvider>;
  /** Why the registry is down, while it is. */
  outage: string | undefined;
  readonly #registry: RegistryView;
  readonly #settings: WatchSettings;
  readonly #failingSurveys = new Set<object>();
  #state: 'new' | 'started' | 'stopped' = 'new';
  #hasAnswered = false;

  constructor(registry: RegistryView, settings: WatchSettings) {
    this.#registry = registry;
    this.#settings = settings;
    this.seenInstances = new Sightings(settings.graceMs, ({ revision }) => revision);
    this.seenProviders = new Sightings(settings.graceMs, ({ interfaceName }) => interfaceName);
  }

  /** Its own looks fail, as for one damaged node, so that something is not remembered proves nothing. */
  get isBlind(): boolean {
    return this.#failingSurveys.size > 0;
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
    void this.#survey(() => this.instances(), this.seenInstances);
    void this.#survey(() => this.providers(), this.seenProviders);
  }

  stop(): void {
    this.#state = 'stopped';
  }

  async #survey(look: () => Promise<unknown[]>, sightings: { readonly hasMissed: boolean }): Promise<void> {
    const { graceMs, periodMs = SURVEY.usualMs, onFailure } = this.#settings;
    let size = 0;
    try {
      size = (await look()).length;
      this.#failingSurveys.delete(look);
    } catch (thrown) {
      const error = StoreError.from(thrown);
      if (this.#state === 'started') onFailure?.(error);
      if (error.reason !== 'CenterUnreachable') this.#failingSurveys.add(look);
    }
    const usual = Math.min(periodMs, SURVEY.usualMs, graceMs / 4);
    const bySize = Math.min(
      size * SURVEY.msPerRegistration,
      SURVEY.longestMs,
      sightings.hasMissed ? graceMs / 4 : Infinity,
    );
    const again = (): void => void (this.#state === 'started' && this.#survey(look, sightings));
    setTimeout(again, Math.max(SURVEY.shortestMs, usual, bySize)).unref();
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
