import { setFlagsFromString } from 'node:v8';

const FIRST_MINUTE_MS = 60_000;

/** For the operator, whose heap is mostly one long-lived cache, and whose busiest minute is its first. */
export function tuneV8ForOperator(): void {
  // Left alone, V8 lets garbage grow to several times the size of the cache.
  setFlagsFromString('--heap-growing-percent=15');
  // The young generation reaches its full size in one step, and is collected less often on the way.
  setFlagsFromString('--semi-space-growth-factor=16');
  // Having seen the cache fill, V8 would put short-lived objects in the old generation too, with every record that they hold.
  setFlagsFromString('--no-allocation-site-pretenuring');
  if (process.versions.node.startsWith('20.')) postponeOptimising();
}

/** Node 20 optimises code far sooner than later versions, and a first sync of hundreds of resources never earns that back. */
function postponeOptimising(): void {
  setFlagsFromString('--ticks-before-optimization=30');
  setFlagsFromString('--max-bytecode-size-for-early-opt=0');
  // Its own settings do pay in a later burst, such as the restore of a wiped store.
  setTimeout(() => {
    setFlagsFromString('--ticks-before-optimization=3');
    setFlagsFromString('--max-bytecode-size-for-early-opt=81');
  }, FIRST_MINUTE_MS).unref();
}
