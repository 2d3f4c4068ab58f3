import { KubeClient } from '../kube/client.js';
import type { EventRecorder } from '../kube/events.js';
import type { Logger } from '../support/log.js';
import type { Caches } from './caches.js';
import type { DefaultCenter } from './centers/default-center.js';
import type { Metrics } from './metrics.js';

/** What the controllers are given. It lasts as long as the process; they last for one term as leader. */
export interface Context {
  readonly client: KubeClient;
  /** The namespace and name of the Lease, which tell this operator's shard from others. */
  readonly shardName: string;
  readonly caches: Caches;
  readonly events: EventRecorder;
  readonly metrics: Metrics;
  readonly log: Logger;
  readonly defaultCenter: DefaultCenter | undefined;
  /** Asked before every write. */
  readonly isLeading: () => boolean;
}
