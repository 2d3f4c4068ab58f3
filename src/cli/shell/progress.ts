import type { Progress, ProgressOptions } from '../../support/progress.js';
import { eraseProgress, noteWarnings, showProgress } from './output.js';

const REDRAW_MS = 100;

/** Runs a task, with its warnings on standard error, and its progress too if that is a terminal and the task takes a while. */
export async function withProgress<Result>(task: (options: ProgressOptions) => Promise<Result>): Promise<Result> {
  const onWarning = (text: string): void => noteWarnings([text]);
  if (!process.stderr.isTTY) return task({ onWarning });

  let latest: Progress | undefined;
  let drawnAt = performance.now();
  const draw = (progress = latest): void => {
    latest = progress;
    if (!progress || performance.now() - drawnAt < REDRAW_MS) return;
    const { stage, done, total } = progress;
    showProgress(`${stage}: ${done}${total === undefined ? '' : ` of ${total}`}`);
    drawnAt = performance.now();
  };
  // The timer covers work that waits; `onProgress` covers work that never lets a timer fire.
  const timer = setInterval(draw, REDRAW_MS);
  try {
    return await task({ onProgress: draw, onWarning });
  } finally {
    clearInterval(timer);
    eraseProgress();
  }
}
