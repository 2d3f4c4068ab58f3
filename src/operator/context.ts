import type { EventRecorder } from '../kube/events.js';
import type { Logger } from '../support/log.js';
import type { Caches } from './caches.js';
import type { DefaultCenter } from './centers/default-center.js';
import type { Metrics } from './metrics.js';

/** What the controllers are given. It lasts as long as the process; they last for one term as leader. */
export interface Context {
  readonly caches: Caches;
  readonly events: EventRecorder;
  readonly metrics: Metrics;
  readonly log: Logger;
  readonly defaultCenter: DefaultCenter | undefined;
  /** Asked before every write. */
  readonly isLeading: () => boolean;
}
