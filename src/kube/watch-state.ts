import { hasStatus, KubeError } from './client.js';

/**
 * Why an informer's cache does not follow the server.
 *
 * - `starting`: it never has yet, and nothing has failed.
 * - `failing`: the network or the server fails, perhaps for this process alone.
 * - `forbidden`: the server refuses. What the collection holds is unknown.
 * - `absent`: the collection's CRD or namespace is gone, so it is known to hold nothing.
 */
export type OutageCause = 'starting' | 'failing' | 'forbidden' | 'absent';

export interface Outage {
  readonly cause: OutageCause;
  readonly since: number;
  readonly failures: number;
}

export type WatchState =
  /** The cache stays as it is until a new list is complete. */
  | { readonly phase: 'listing'; readonly outage: Outage }
  /** The cache is right as of `version`, and no watch from there is open. */
  | { readonly phase: 'connecting'; readonly outage: Outage; readonly version: string }
  /** A watch is open after a failure. It must last a moment to count, since some are accepted only to end in an error. */
  | { readonly phase: 'recovering'; readonly outage: Outage; readonly version: string }
  /** The cache follows the server, which is due to end the watch at `endsAt`. */
  | { readonly phase: 'watching'; readonly outage?: never; readonly version: string; readonly endsAt: number };

/** The server itself has said that the watch cannot go on, or is not what the cache was made from. */
export class CannotResume extends KubeError {}

/**
 * Only a working watch that was cut is resumed, and only at the first try. After any longer gap, etcd may have been
 * restored and have passed our version again, which no answer of the server would show.
 */
export function stateAfterFailure(state: WatchState, error: unknown, cause: OutageCause): WatchState {
  const now = performance.now();
  const { since = now, failures = 0 } = state.outage ?? {};
  const outage = { cause, since, failures: failures + 1 };
  const wasCut = cause === 'failing' && !(error instanceof CannotResume) && !hasStatus(error, 410, 504);
  return wasCut && state.phase === 'watching' && now < state.endsAt
    ? { phase: 'connecting', outage, version: state.version }
    : { phase: 'listing', outage };
}
