// Runs Table 4's searches on all cores, and says how far they have got.
import { type Equilibria, startingVectors, summarise, walk } from '../search/equilibrium.js';
import { exhaustive, MOST_REMEMBERED, vectorAt } from '../search/exhaustive.js';
import { Goal } from '../search/goal.js';
import type { KernelPlan } from '../search/kernel-plan.js';
import { Landscape, type Levels, type Point } from '../search/landscape.js';
import { coarseGrid, descentsPerGoal, refine } from '../search/refine.js';
import { indices } from '../support/columns.js';
import { UsageError } from '../support/errors.js';
import type { Watcher } from '../support/progress.js';
import { formatCount, plural } from '../support/text.js';
import { formatDuration } from '../support/units.js';
import { type Executor, withExecutor } from './executor.js';
import type { Table4Plan } from './table4-options.js';

export interface FoundRow {
  delay: number;
  equilibria: Equilibria;
  min: Point;
  max: Point;
}

export interface Found {
  landscape: Landscape;
  zero: Point;
  unmonitored: Point;
  rows: FoundRow[];
  /** Distinct vectors. */
  replays: number;
}

/** A task replays about this many watched requests, which takes some tens of milliseconds. */
const REQUESTS_A_TASK = 5_000_000;
/** The rounds of fresh lines that a walk or a descent usually takes; only estimates use it. */
const USUAL_ROUNDS = { walk: 2, descent: 0.5 };

/** Counts replays against those done, plus the usual cost of each walk or descent still to end. */
class Meter {
  done = 0;
  expected = 0;
  private certain = 0;

  constructor(private readonly watcher: Watcher) {}

  /** `replays` are about to be made, for certain. */
  announce(replays: number): void {
    this.certain = this.done + replays;
  }

  count(replays: number): void {
    this.done += replays;
    const total = Math.max(this.done, this.certain) + Math.round(Math.max(0, this.expected));
    this.watcher.onProgress?.({ stage: 'searching', done: this.done, total });
  }
}

/** Times two rounds of lines spread over the grid; the first only warms the threads up. */
async function timeExhaustive(
  landscape: Landscape,
  executor: Executor<'kernel'>,
  threads: number,
): Promise<number> {
  const { space, batchSize } = landscape;
  const tasks = indices(4 * threads).map((task) => {
    const start = Math.floor(space * (((task + 1) * 0.618034) % 1));
    return indices(Math.min(batchSize, Math.ceil(space / 50))).map((i) =>
      vectorAt(landscape, (start + i) % space),
    );
  });
  let started = 0;
  for (let round = 0; round < 2; round++) {
    started = performance.now();
    await Promise.all(tasks.map((task) => executor.run(task)));
  }
  return ((performance.now() - started) / 1000 / tasks.flat().length) * space;
}

export function searchTable4(
  kernel: KernelPlan,
  plan: Table4Plan,
  watcher: Watcher,
): Promise<Found> {
  const { steps, delays, threads, method } = plan;
  const shared = { plan: kernel, steps };
  return withExecutor(
    'kernel',
    shared,
    { threads, redis: plan.redis, signal: watcher.signal, onNotice: watcher.onNotice },
    async (executor) => {
      const meter = new Meter(watcher);
      const evaluate = async (vectors: Levels[]): Promise<Float64Array> => {
        const sums = await executor.run(vectors);
        meter.count(vectors.length);
        return sums;
      };
      const batchSize = Math.min(
        512,
        Math.ceil(REQUESTS_A_TASK / (kernel.watched.time.length + 1)),
      );
      const landscape = new Landscape(
        steps,
        kernel.caches.map(({ totalMs }) => totalMs),
        evaluate,
        batchSize,
      );
      const { caches, space } = landscape;
      const goals = delays.flatMap((delay) => [
        new Goal(landscape, delay, 'min'),
        new Goal(landscape, delay, 'max'),
      ]);
      const starts = startingVectors(landscape, plan.starts, plan.choice.seed);
      const perWalk = USUAL_ROUNDS.walk * caches * steps;
      const perDescent = USUAL_ROUNDS.descent * caches * steps;

      let bests: Point[] | undefined;
      if (method === 'exhaustive') {
        if (!Number.isSafeInteger(space)) {
          throw new UsageError(
            `The grid has ${steps + 1}^${caches} vectors, too many to visit. ` +
              'Take a larger --step, or --search refine.',
          );
        }
        const seconds = await timeExhaustive(landscape, executor, threads);
        watcher.onNotice?.(
          `The exhaustive search replays ${formatCount(space)} vectors, which will take about ` +
            `${formatDuration(seconds)} on ${plural(threads, 'thread')}.`,
        );
        meter.announce(space);
        if (space > MOST_REMEMBERED) meter.expected = delays.length * starts.length * perWalk;
        bests = await exhaustive(landscape, goals, executor.width);
      } else {
        const coarse = coarseGrid(landscape);
        meter.announce(coarse.length);
        meter.expected =
          delays.length * starts.length * perWalk +
          goals.length * descentsPerGoal(caches) * perDescent;
        await landscape.visit(coarse);
      }

      const [zero, unmonitored] = await landscape.visit([
        landscape.uniform(0),
        landscape.uniform(steps),
      ]);
      const equilibria = await Promise.all(
        delays.map(async (delay) => {
          const walks = starts.map((start) =>
            walk(landscape, start, delay).finally(() => (meter.expected -= perWalk)),
          );
          return summarise(landscape, await Promise.all(walks), delay);
        }),
      );
      const extremes =
        bests ?? (await refine(landscape, goals, () => (meter.expected -= perDescent)));
      return {
        landscape,
        zero,
        unmonitored,
        rows: delays.map((delay, i) => ({
          delay,
          equilibria: equilibria[i],
          min: extremes[2 * i],
          max: extremes[2 * i + 1],
        })),
        replays: method === 'exhaustive' ? space : meter.done,
      };
    },
  );
}
