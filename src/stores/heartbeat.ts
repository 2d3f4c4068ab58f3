import { unreachable } from './errors.js';
import type { SessionScope } from './session-scope.js';

const LONGEST_BEAT_MS = 1000;

/**
 * Aborts the session when a ping goes unanswered. Servers reply in order, so this is also the deadline of every call, with
 * no timer for each. It counts beats rather than time, so that a stall of our own process is not taken for silence.
 */
export function startHeartbeat(
  scope: SessionScope,
  server: string,
  timeoutMs: number,
  ping: () => Promise<unknown>,
): void {
  const beatMs = Math.min(LONGEST_BEAT_MS, timeoutMs / 4);
  let waitedMs: number | undefined;
  const answered = (): void => (waitedMs = undefined);
  scope.every(beatMs, () => {
    if (waitedMs === undefined) {
      waitedMs = 0;
      ping().then(answered, answered);
    } else if ((waitedMs += beatMs) >= timeoutMs) {
      scope.abort(unreachable(server, `no answer within ${timeoutMs} ms`));
    }
  });
}
