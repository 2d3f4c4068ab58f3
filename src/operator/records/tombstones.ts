import type { Page } from '../../kube/client.js';
import type { Centers } from '../centers/center.js';
import type { Context } from '../context.js';
import { pathOfKind } from '../resource.js';
import { hasFinalizer, type RecordResource } from './resource.js';

/**
 * Resources that went in spite of our finalizer, kept in memory until their records are removed. The API server looks
 * for finalizers and then deletes, and one that is added between the two steps does not stop it.
 */
export class Tombstones {
  readonly #context: Context;
  readonly #centers: Centers;
  readonly #onAdded: (id: string) => void;
  readonly #resources = new Map<string, RecordResource>();

  constructor(context: Context, centers: Centers, onAdded: (id: string) => void) {
    this.#context = context;
    this.#centers = centers;
    this.#onAdded = onAdded;
  }

  /** Only for a DELETED event. What is missing from a list may have been released first, to keep its records. */
  async onDeleted(resource: RecordResource): Promise<void> {
    if (resource.deleting || !hasFinalizer(resource) || !(await this.#isGone(resource))) return;
    const { claimant, uid, ledger } = resource;
    // A new resource may already have its name.
    const name = `${claimant.name} (deleted, uid ${uid})`;
    const pages = ledger.pages.filter(({ center }) => this.#centers.has(center));
    this.#resources.set(name, {
      ...resource,
      deleting: true,
      claimant: { ...claimant, name },
      ledger: { ...ledger, pages },
    });
    this.#onAdded(name);
  }

  get(id: string): RecordResource | undefined {
    return this.#resources.get(id);
  }

  ids(): Iterable<string> {
    return this.#resources.keys();
  }

  forget(id: string): void {
    this.#resources.delete(id);
  }

  /** Under a selector, the same event tells of a resource that has only left the shard. In doubt, its records stay. */
  async #isGone({ kind, namespace, name, uid }: RecordResource): Promise<boolean> {
    const { client, caches } = this.#context;
    if (!caches.shard.selector) return true;
    const query = { fieldSelector: `metadata.name=${name}` };
    return client.request<Page>('GET', pathOfKind(kind, namespace), { query }).then(
      ({ items }) => items.every(({ metadata }) => metadata.uid !== uid),
      () => false,
    );
  }
}
