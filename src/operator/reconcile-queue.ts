import { hasStatus } from '../kube/client.js';
import { messageOf } from '../support/errors.js';
import type { Logger } from '../support/log.js';
import { backoff } from '../support/timing.js';
import { WorkQueue } from '../support/work-queue.js';
import type { Metrics } from './metrics.js';

const FIRST_RETRY_MS = 100;
const LONGEST_RETRY_MS = 15_000;

export interface ReconcileQueueOptions {
  /** The controller's name in metrics and logs. */
  readonly name: string;
  readonly concurrency: number;
  readonly reconcile: (key: string) => Promise<void>;
  readonly metrics: Metrics;
  readonly log: Logger;
  readonly isLeading: () => boolean;
}

/** A queue for work against the API server: measured, and retried with backoff until it succeeds. */
export function createReconcileQueue({
  name,
  concurrency,
  reconcile,
  metrics,
  log,
  isLeading,
}: ReconcileQueueOptions): WorkQueue {
  const failures = new Map<string, number>();

  async function work(key: string): Promise<void> {
    // A leader that thaws after its term has ended must not report what it last saw.
    if (!isLeading()) return;
    const finish = metrics.startReconcile(name);
    try {
      await reconcile(key);
      failures.delete(key);
      finish('success');
    } catch (error) {
      // The cache is behind. Its next event brings the key back; the retry is only a safety net.
      const isStale = hasStatus(error, 404, 409);
      log[isStale ? 'debug' : 'warn']({ resource: key, error: messageOf(error) }, 'could not update the resource');
      const attempt = failures.get(key) ?? 0;
      failures.set(key, attempt + 1);
      queue.addAfter(key, backoff(attempt, FIRST_RETRY_MS, LONGEST_RETRY_MS));
      finish(isStale ? 'requeue' : 'error');
    }
  }

  const queue = new WorkQueue({ concurrency, work, observer: metrics.queueObserver(name) });
  metrics.trackController(name, queue, 2 * concurrency);
  return queue;
}
