/** Gives a function that says yes up to `burst` times at once, and `perSecond` times a second after that. */
export function rateLimit(burst: number, perSecond: number): () => boolean {
  let allowance = burst;
  let askedAt = performance.now();
  return () => {
    const now = performance.now();
    allowance = Math.min(burst, allowance + ((now - askedAt) / 1000) * perSecond);
    askedAt = now;
    if (allowance < 1) return false;
    allowance--;
    return true;
  };
}
