import type { RecordKind } from '../../api/kinds.js';
import { centerAudience } from '../../api/metadata-center.js';
import type { RecordId } from '../../dubbo/identity.js';
import type { Hold } from '../../sync/hold.js';
import type { Caches } from '../caches.js';
import { Access } from './access.js';

const CLAIMED_BY: Readonly<Record<RecordId['kind'], readonly RecordKind[]>> = {
  definition: ['ServiceDefinition'],
  app: ['AppMetadata'],
  mapping: ['ServiceNameMapping', 'AppMetadata'],
};

/**
 * Why a claim on this record may be missing from the cache, if one may. A broken watch counts only when its kind can
 * claim the record and the center's `access` lets its namespace, so one tenant cannot hold up another.
 */
export function blindSpotOf(caches: Caches, center: string, id: RecordId): Omit<Hold, 'subject'> | undefined {
  const unwatched = caches.isComplete ? undefined : unwatchedFor(caches, center, id);
  if (!unwatched) return undefined;
  const message = `the operator cannot watch ${unwatched}, so another resource may claim the record unseen`;
  return { reason: 'WatchBroken', instances: [], message };
}

function unwatchedFor({ centers, recordWatches }: Caches, center: string, id: RecordId): string | undefined {
  if (centers.health !== 'working') return 'the MetadataCenters';
  const rules = centerAudience.safeParse(centers.get(center)?.spec).data?.access;
  const blind = recordWatches.find(
    ({ isBlind, kind, namespace }) =>
      isBlind &&
      CLAIMED_BY[id.kind].includes(kind) &&
      (namespace === undefined || new Access(rules, namespace).refusalOfRecord({ id }) === undefined),
  );
  return blind && `${blind.kind} resources${blind.namespace ? ` in ${blind.namespace}` : ''}`;
}
