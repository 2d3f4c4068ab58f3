import type { Progress, ProgressOptions } from '../../support/progress.js';

const REDRAW_MS = 100;
const ERASE_LINE = '\r\x1b[K';

let drawn = false;

/** Runs a task, showing its progress on standard error if that is a terminal. A task that ends quickly shows nothing. */
export async function withProgress<Result>(task: (options: ProgressOptions) => Promise<Result>): Promise<Result> {
  if (!process.stderr.isTTY) return task({});

  let latest: Progress | undefined;
  let drawnAt = performance.now();
  const draw = (progress = latest): void => {
    latest = progress;
    if (!progress || performance.now() - drawnAt < REDRAW_MS) return;
    const { stage, done, total } = progress;
    process.stderr.write(`${ERASE_LINE}${stage}: ${done}${total === undefined ? '' : ` of ${total}`}`);
    [drawn, drawnAt] = [true, performance.now()];
  };
  // The timer covers work that waits; `onProgress` covers work that never lets a timer fire.
  const timer = setInterval(draw, REDRAW_MS);
  try {
    return await task({ onProgress: draw });
  } finally {
    clearInterval(timer);
    eraseProgress();
  }
}

export function eraseProgress(): void {
  if (drawn) process.stderr.write(ERASE_LINE);
  drawn = false;
}
