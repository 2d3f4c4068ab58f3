const REDRAW_MS = 100;
const ERASE_LINE = '\r\x1b[K';

let drawn = false;

/**
 * Runs work that calls `advance` for each item, counting them on standard error if that is a terminal.
 * Work that ends quickly shows nothing.
 */
export async function withProgress<Result>(
  label: string,
  total: number | undefined,
  work: (advance: () => void) => Result | Promise<Result>,
): Promise<Result> {
  if (!process.stderr.isTTY) return work(() => undefined);

  let done = 0;
  let drawnAt = performance.now();
  const draw = (): void => {
    if (performance.now() - drawnAt < REDRAW_MS) return;
    process.stderr.write(`${ERASE_LINE}${label}: ${done}${total === undefined ? '' : ` of ${total}`}`);
    [drawn, drawnAt] = [true, performance.now()];
  };
  // The timer covers work that waits; `advance` covers work that never lets a timer fire.
  const timer = setInterval(draw, REDRAW_MS);
  try {
    return await work(() => {
      done++;
      draw();
    });
  } finally {
    clearInterval(timer);
    eraseProgress();
  }
}

export function eraseProgress(): void {
  if (drawn) process.stderr.write(ERASE_LINE);
  drawn = false;
}
