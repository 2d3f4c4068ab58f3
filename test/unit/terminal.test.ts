import { afterEach, expect, it, vi } from 'vitest';
import { note } from '../../src/cli/shell/output.js';
import { withProgress } from '../../src/cli/shell/progress.js';
import { startStage } from '../../src/support/progress.js';

afterEach(() => void vi.useRealTimers().unstubAllGlobals());

async function shownOn(isTTY: boolean) {
  let shown = '';
  vi.useFakeTimers();
  vi.stubGlobal('process', { ...process, stderr: { isTTY, write: (text: string) => (shown += text) } });
  await withProgress(async (progress) => {
    startStage(progress, 'Applying', 3)();
    vi.advanceTimersByTime(100);
    note('a key with \x1b[31m in it');
  });
  return shown;
}

it('shows progress on a terminal, and clears it before a message', async () => {
  expect(await shownOn(true)).toBe('\r\x1b[KApplying: 1 of 3\r\x1b[Ka key with \\u001b[31m in it\n');
});

it('shows none in a pipe', async () => {
  expect(await shownOn(false)).toBe('a key with \\u001b[31m in it\n');
});
