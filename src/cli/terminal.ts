// Standard error: messages and the progress bar. Results go to standard output.
import { createRequire } from 'node:module';
import type * as CliProgress from 'cli-progress';
import { wrap } from '../report/terminal/wrap.js';
import type { Progress, Watcher } from '../support/progress.js';
import { formatPercent, printable } from '../support/text.js';
import { formatDuration } from '../support/units.js';

const QUIET_MS = 400;
/** Where standard error is a file or a pipe, progress is a line this often. */
const LINE_EVERY_MS = 10_000;

export function say(message: string): void {
  const text = message.split('\n').map(printable).join('\n');
  // In a file or a pipe a message stays on its line, where grep can find it.
  process.stderr.write(`${process.stderr.isTTY ? wrap(text) : text}\n`);
}

export function complain(message: string): void {
  say(`error: ${message}`);
}

export function warn(warnings: readonly string[]): void {
  for (const warning of warnings) say(`warning: ${warning}`);
}

/** Runs work with a progress bar and a time estimate, unless it ends at once. */
export async function withProgress<T>(work: (watcher: Watcher) => Promise<T>): Promise<T> {
  let started = performance.now();
  let lastLine = started;
  let shown = 0;
  let latest = { stage: '', done: 0, at: started };
  // A notice or a new stage restarts the clock, so the pace counts only what has been done since.
  let before = 0;
  let bar: CliProgress.SingleBar | undefined;
  const clear = (): void => {
    bar?.stop();
    bar = undefined;
  };

  const restart = (at: number, done: number): void => {
    clear();
    [started, before, shown] = [at, done, 0];
  };

  const onProgress = ({ stage, done, total, resumed = 0 }: Progress): void => {
    const now = performance.now();
    if (stage !== latest.stage || done < latest.done) restart(Math.max(started, latest.at), 0);
    if (done <= before) before = 0;
    latest = { stage, done, at: now };
    if (total === 0 || now - started < QUIET_MS) return;
    // The total may be an estimate, and the bar should not run backwards when it grows.
    shown = Math.max(shown, Math.min(1, done / total));
    const secondsEach = (now - started) / 1000 / (done - Math.max(before, resumed));
    const left = formatDuration(secondsEach * Math.max(0, total - done));
    const status = `${formatPercent(shown)}, about ${left} left`;
    if (!process.stderr.isTTY || process.env.TERM === 'dumb') {
      if (now - lastLine < LINE_EVERY_MS) return;
      lastLine = now;
      return say(`${stage}: ${status}`);
    }
    if (bar === undefined) {
      const { SingleBar } = createRequire(import.meta.url)('cli-progress') as typeof CliProgress;
      // `linewrap` leaves the terminal's settings alone, so Ctrl-C needs nothing put back.
      bar = new SingleBar({
        format: `${printable(stage)} [{bar}] {status}`,
        clearOnComplete: true,
        linewrap: true,
        barsize: 30,
      });
      bar.start(1, shown, { status });
    }
    bar.update(shown, { status });
  };
  const onNotice = (message: string): void => {
    restart(performance.now(), latest.done);
    say(message);
  };
  try {
    return await work({ onProgress, onNotice });
  } finally {
    clear();
  }
}
