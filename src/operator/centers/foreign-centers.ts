import { isDeepStrictEqual } from 'node:util';
import { centerAudience } from '../../api/metadata-center.js';
import type { ServingShard } from '../../api/status.js';
import { parseSelector } from '../../kube/label-selector.js';
import type { Caches, CenterResource } from '../caches.js';
import type { Readiness } from '../conditions.js';
import type { Context } from '../context.js';
import type { RecordResource } from '../records/resource.js';

const AWAITING_SHARD: Readiness = {
  reason: 'AwaitingShard',
  message: 'waiting for the operator whose --center-selector selects this center',
};
const CENTERS_UNKNOWN: Readiness = {
  reason: 'WatchBroken',
  message: 'the operator cannot watch the MetadataCenters, so it cannot tell whether this one exists',
};

interface ForeignCenter {
  readonly isDefault: boolean;
  readonly servedBy: readonly ((resource: RecordResource) => boolean)[];
}

/** The centers that this operator has no connection to, and yet must not take for deleted. */
export class ForeignCenters {
  readonly #caches: Caches;
  #centers = new Map<string, ForeignCenter>();
  #source: unknown;

  constructor(caches: Caches) {
    this.#caches = caches;
  }

  /** Brings it in line with the cache. True if anything has changed. */
  update(): boolean {
    const { centers, isOwn } = this.#caches;
    const foreign = [...centers.values()]
      .filter((center) => !isOwn(center))
      .map(({ name, spec, status: { shards = [] } }) => {
        return { name, isDefault: centerAudience.safeParse(spec).data?.default ?? false, shards };
      });
    const source = [foreign, centers.health === 'working'];
    if (isDeepStrictEqual(source, this.#source)) return false;
    this.#source = source;
    this.#centers = new Map(
      foreign.map(({ name, isDefault, shards }) => [name, { isDefault, servedBy: shards.map(scopeOf) }]),
    );
    return true;
  }

  /** Why this operator can do nothing in a center. Undefined when that is its own, or is known not to exist. */
  obstacleIn(name: string): Readiness | undefined {
    if (this.#centers.has(name)) return AWAITING_SHARD;
    const { centers } = this.#caches;
    return centers.health === 'working' || centers.get(name) ? undefined : CENTERS_UNKNOWN;
  }

  /** Whether another shard has said that it looks after this resource in that center. */
  isServed(name: string, resource: RecordResource): boolean {
    return this.#centers.get(name)?.servedBy.some((covers) => covers(resource)) ?? false;
  }

  /** Shards with different resources may each have default centers of their own, so not all count for a resource. */
  defaultsFor(resource: RecordResource): string[] {
    const isInStatus = (name: string): boolean => resource.status.centers?.some((one) => one.name === name) ?? false;
    return [...this.#centers].flatMap(([name, { isDefault }]) =>
      isDefault && (this.isServed(name, resource) || isInStatus(name)) ? [name] : [],
    );
  }
}

function scopeOf({ namespaces, selector = '' }: ServingShard): (resource: RecordResource) => boolean {
  const selects = parseSelector(selector);
  return ({ namespace, labels = {} }) => (namespaces?.includes(namespace) ?? true) && (selects?.(labels) ?? false);
}

/** What `status.shards` of a center should say. Asking for a reconcile clears the entries of shards that no longer run. */
export function servingShardsOf(center: CenterResource, { caches, shardName }: Context): ServingShard[] | undefined {
  const { namespaces, selector, centerSelector } = caches.shard;
  const { shards = [], lastHandledReconcileAt } = center.status;
  const isOwn = caches.isOwn(center);
  const others =
    isOwn && lastHandledReconcileAt !== center.reconcileAt ? [] : shards.filter(({ name }) => name !== shardName);
  const own = { name: shardName, namespaces: namespaces.length > 0 ? namespaces.toSorted() : undefined, selector };
  const all = isOwn && centerSelector ? [...others, own] : others;
  return all.length > 0 ? all.sort((a, b) => (a.name < b.name ? -1 : 1)) : undefined;
}
