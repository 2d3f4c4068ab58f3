import { type Caches, isRefused } from './caches.js';

/** A watch that is resumed is broken for a moment, and that is no news. */
const UNREADY_AFTER_MS = 5000;

// What a replica's watches mean for its probes and its Lease. No center counts, since no restart fixes one.

/** For how long the replica has lacked the centers, or every kind in every namespace; 0 while it can work. */
export function unableForMs({ centers, recordWatches }: Caches): number {
  return Math.max(centers.brokenForMs, Math.min(...recordWatches.map(({ informer }) => informer.brokenForMs)));
}

export function isReady(caches: Caches): boolean {
  return Math.max(unableForMs(caches), failingForMs(caches)) < UNREADY_AFTER_MS;
}

/** A restart would also stop what still works, so it is for a replica in which nothing does. */
export function isAlive(caches: Caches, patienceMs: number): boolean {
  return Math.min(unableForMs(caches), failingForMs(caches)) < patienceMs;
}

function failingForMs({ watches }: Caches): number {
  return Math.max(...watches.map(({ informer }) => (isRefused(informer) ? 0 : informer.brokenForMs)));
}
