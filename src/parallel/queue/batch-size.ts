// How many tasks go in the next batch.

/** Long enough that the queue's overhead is small, and short enough that redoing a batch is cheap. */
const BATCH_MS = 2000;
/** It bounds the size of a message where tasks are very quick. */
const MOST_TASKS = 256;

/** One batch for each core to run and one for it to take next. */
export function mostBatches(cores: number): number {
  return 2 * Math.max(1, cores);
}

export class BatchSize {
  private taskMs: number | undefined;

  record(tasks: number, ms: number): void {
    this.taskMs = 0.75 * (this.taskMs ?? ms / tasks) + (0.25 * ms) / tasks;
  }

  /**
   * A batch never waits to fill, since the next tasks may depend on these. It takes at most an even
   * share of those that wait, so batches shrink as the work runs out and the cores end together.
   */
  next(waiting: number, cores: number): number {
    const byTime = this.taskMs === undefined ? 1 : Math.floor(BATCH_MS / this.taskMs);
    return Math.max(1, Math.min(byTime, MOST_TASKS, Math.ceil(waiting / mostBatches(cores))));
  }
}
