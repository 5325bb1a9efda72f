// How far a search has got, and how long an exhaustive one will take.
import { vectorAt } from './exhaustive.js';
import type { Landscape, Levels } from './landscape.js';
import { indices } from '../../../support/collections.js';
import type { Watcher } from '../../../support/progress.js';
import { formatCount, plural } from '../../../support/text.js';
import { formatDuration } from '../../../support/units.js';
import type { Executor, Placement } from '../../../parallel/job.js';

/** Counts replays against the number that the search is now expected to make in all. */
export class Meter {
  private done: number;

  constructor(
    private readonly watcher: Watcher,
    private readonly resumed: number,
    private readonly expected: () => number,
  ) {
    this.done = resumed;
  }

  count(replays: number): void {
    this.done += replays;
    this.report(Math.max(this.done, this.expected()));
  }

  /** The estimate gives way to what was done. */
  finish(): void {
    this.report(this.done);
  }

  private report(total: number): void {
    const { done, resumed } = this;
    this.watcher.onProgress?.({ stage: 'searching', done, total, resumed });
  }
}

/** Times two rounds of lines spread over the grid; the first only warms the workers up. */
async function secondsPerVector(
  landscape: Landscape,
  executor: Executor<Levels[], Float64Array>,
  taskCount: () => number,
  left: number,
): Promise<number> {
  const { space, batchSize } = landscape;
  const size = Math.min(batchSize, Math.ceil(left / 50));
  let seconds = 0;
  for (let round = 0; round < 2; round++) {
    // However many workers there are, the timing stays a small part of the work.
    const count = Math.max(1, Math.min(taskCount(), Math.floor(left / size / 4)));
    const tasks = indices(count).map((task) => {
      const start = Math.floor(space * (((task + 1) * 0.618034) % 1));
      return indices(size).map((i) => vectorAt(landscape, (start + i) % space));
    });
    const started = performance.now();
    await Promise.all(tasks.map((task) => executor.run(task)));
    seconds = (performance.now() - started) / 1000 / (count * size);
  }
  return seconds;
}

/** Says how long the `left` vectors of an exhaustive search will take. */
export async function exhaustiveNotice(
  landscape: Landscape,
  executor: Executor<Levels[], Float64Array>,
  { threads, redis }: Placement,
  left: number,
): Promise<string> {
  const local = redis === undefined;
  const taskCount = (): number => 4 * Math.max(1, executor.cores);
  const seconds = left * (await secondsPerVector(landscape, executor, taskCount, left));
  const all = `${formatCount(landscape.space)} vectors`;
  const work =
    left < landscape.space ? `has ${formatCount(left)} of ${all} left` : `replays ${all}`;
  const place = local ? plural(threads, 'thread') : 'the present workers';
  return `The exhaustive search ${work}, which will take about ${formatDuration(seconds)} on ${place}.`;
}
