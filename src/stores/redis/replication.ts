import type { SessionScope } from '../session-scope.js';
import type { Connection } from './connection.js';

/** WAIT blocks the connection, so it is kept short. */
const ACKNOWLEDGE_MS = 100;
/** A sentinel names the new master within about a second of promoting it, and we ask twice a second. */
const FAILOVER_SHOWS_WITHIN_MS = 3000;

/**
 * During a failover the old master acknowledges writes that are then lost. A lost write is made again by the resync, but
 * a removal that was reported as done would never be. The function that this gives resolves once the changes so far
 * are on the replicas, or once it is clear that no failover was under way; otherwise it rejects with the lost session.
 */
export function replicationBarrier(master: Connection, replicas: number, scope: SessionScope): () => Promise<void> {
  let expected = Math.max(1, replicas);
  return async () => {
    const awaited = expected;
    const acknowledged = Number((await master.ask(['WAIT', awaited, ACKNOWLEDGE_MS])) ?? 0);
    if (acknowledged < awaited) await scope.sleep(FAILOVER_SHOWS_WITHIN_MS);
    expected = Math.max(1, acknowledged);
  };
}
