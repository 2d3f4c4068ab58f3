import type { Condition, MetadataCenterStatus } from '../../api/status.js';
import type { CenterResource } from '../caches.js';
import { clip, conditionOf, findCondition, type Readiness } from '../conditions.js';

// Each shard sees only its own resources. One that still waits lists itself in the center's status, and the condition
// is true when none does. So a shard that has finished, or has been retired since, leaves no trace.

type Shards = NonNullable<MetadataCenterStatus['unpopulatedShards']>;

const VERIFIED: Readiness = {
  reason: 'Verified',
  message: 'every record that is meant for the center has been verified there',
};

/** The condition `Populated`, given what one shard waits for. */
export function populatedOf(
  resource: CenterResource,
  shard: string,
  awaited: string | undefined,
): { condition: Condition<'Populated'>; unpopulatedShards: Shards | undefined } {
  const others = (waitingShards(resource) ?? []).filter(({ name }) => name !== shard);
  const shards = awaited === undefined ? others : [...others, { name: shard, message: clip(awaited) }];
  const [first] = shards.sort((a, b) => (a.name < b.name ? -1 : 1));
  if (!first) return { condition: conditionOf('Populated', 'True', VERIFIED, resource), unpopulatedShards: undefined };
  const why: Readiness = { reason: 'Unverified', message: first.message };
  return { condition: conditionOf('Populated', 'False', why, resource), unpopulatedShards: shards };
}

export function wasPopulatedFor(resource: CenterResource, shard: string): boolean {
  return waitingShards(resource)?.every(({ name }) => name !== shard) ?? false;
}

/** Undefined until a shard has spoken of the center as it now is. */
function waitingShards(resource: CenterResource): Shards | undefined {
  const isCurrent = findCondition(resource, 'Populated')?.observedGeneration === resource.generation;
  return isCurrent ? (resource.status.unpopulatedShards ?? []) : undefined;
}
