import { formatMapping } from '../dubbo/mapping.js';
import type { Store } from '../stores/contract.js';
import { WorkQueue } from '../support/work-queue.js';

export type MappingListener = (applicationNames: string[]) => void;

export interface MappingWatchOptions {
  readonly read: (key: string) => Promise<string[]>;
  readonly retryPeriodMs: number;
  readonly onError: (error: unknown) => void;
}

interface Subscription {
  readonly listener: MappingListener;
  /** What the listener was last told. */
  told?: string;
}

const CONCURRENCY = 64;

/** Tells each listener a mapping's names, at first and whenever they change, also across reconnections. */
export class MappingWatch {
  readonly #store: Store;
  readonly #options: MappingWatchOptions;
  readonly #subscriptions = new Map<string, Set<Subscription>>();
  readonly #queue = new WorkQueue({ concurrency: CONCURRENCY, work: (key) => this.#refresh(key) });

  constructor(store: Store, options: MappingWatchOptions) {
    this.#store = store;
    this.#options = options;
    this.#queue.start();
  }

  add(key: string, listener: MappingListener): () => void {
    const subscription = { listener };
    const subscriptions = this.#subscriptions.get(key) ?? new Set();
    this.#subscriptions.set(key, subscriptions.add(subscription));
    const stopWatching = this.#store.watch(key, () => this.#queue.add(key, 'urgent'));
    this.#queue.add(key, 'urgent');
    return () => {
      stopWatching();
      if (subscriptions.delete(subscription) && subscriptions.size === 0) this.#subscriptions.delete(key);
    };
  }

  resync(): void {
    for (const key of this.#subscriptions.keys()) this.#queue.add(key, 'background');
  }

  stop(): Promise<void> {
    this.#subscriptions.clear();
    return this.#queue.stop();
  }

  async #refresh(key: string): Promise<void> {
    if (!this.#subscriptions.has(key)) return;
    const names = await this.#options.read(key).catch(() => undefined);
    if (!names) {
      this.#queue.addAfter(key, this.#options.retryPeriodMs);
      return;
    }
    for (const subscription of this.#subscriptions.get(key) ?? []) this.#tell(subscription, names);
  }

  #tell(subscription: Subscription, names: readonly string[]): void {
    const text = formatMapping(names.toSorted());
    if (subscription.told === text) return;
    subscription.told = text;
    try {
      subscription.listener([...names]);
    } catch (error) {
      this.#options.onError(error);
    }
  }
}
