import { expect, onTestFinished, test, vi } from 'vitest';
import { withProgress } from '../../src/cli/terminal.js';

test('each stage has its own share done, and its own pace', async () => {
  onTestFinished(() => void vi.restoreAllMocks());
  const clock = vi.spyOn(performance, 'now').mockReturnValue(0);
  const write = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  await withProgress(async ({ onProgress }) => {
    for (const [seconds, stage, done, total] of [
      [10, 'reading', 500, 1000],
      [20, 'reading', 1000, 1000],
      [30, 'replaying', 1, 4],
    ]) {
      clock.mockReturnValue(1000 * seconds);
      onProgress({ stage, done, total });
    }
  });
  expect(write.mock.calls.flat()).toEqual([
    'reading: 50.0%, about 10 s left\n',
    expect.stringContaining('reading: 100.0%'),
    'replaying: 25.0%, about 30 s left\n',
  ]);
});
