// Runs Table 4's searches on an executor, from where a checkpoint left them.
import { type Equilibria, startingVectors, summarise, walk } from './equilibrium.js';
import { exhaustive, MOST_REMEMBERED } from './exhaustive.js';
import { Forecast } from './forecast.js';
import { Goal } from './goal.js';
import { type GridPlan, requestsReplayed } from '../kernel/grid-plan.js';
import kernelJob from '../kernel/job.js';
import { Landscape, type Levels, type Point } from './landscape.js';
import { coarseGrid, descentsPerGoal, refine } from './refine.js';
import type { Watcher } from '../../../support/progress.js';
import { plural } from '../../../support/text.js';
import { withExecutor } from '../../../parallel/executor.js';
import type { Executor } from '../../../parallel/job.js';
import type { Checkpoint } from './checkpoint.js';
import { exhaustiveNotice, Meter } from './meter.js';
import type { Table4Plan } from '../plan.js';
import { checkSearchSize } from '../size.js';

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

/** A task replays about this many requests, which takes some tens of milliseconds. */
const REQUESTS_A_TASK = 5_000_000;

async function search(
  executor: Executor<Levels[], Float64Array>,
  kernel: GridPlan['plan'],
  plan: Table4Plan,
  checkpoint: Checkpoint,
  watcher: Watcher,
): Promise<Found> {
  const { steps, delays, method } = plan;
  await checkpoint.verify((vectors) => executor.run(vectors));
  const resumed = checkpoint.replays;
  if (resumed > 0) watcher.onNotice?.(`Resuming from ${plural(resumed, 'saved replay')}.`);
  const evaluate = checkpoint.around(async (vectors: Levels[]) => {
    checkSearchSize(plan, landscape.caches, landscape.remembered);
    const sums = await executor.run(vectors);
    meter.count(vectors.length);
    return sums;
  });
  const batchSize = Math.min(512, Math.ceil(REQUESTS_A_TASK / (requestsReplayed(kernel) + 1)));
  const landscape: Landscape = new Landscape(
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
  const starts = startingVectors(landscape, plan.starts, plan.group.seed);
  const descents = method === 'refine' ? goals.length * descentsPerGoal(caches) : 0;
  const forecast = new Forecast(landscape, delays.length * starts.length, descents);
  // A grid that is remembered belongs to the result, and is saved vector by vector.
  const large = space > MOST_REMEMBERED;
  const meter: Meter = new Meter(watcher, resumed, () => {
    const remembered = Math.min(space, landscape.remembered + forecast.replays);
    return method === 'refine' ? remembered : space + (large ? remembered : 0);
  });

  let bests: Point[] | undefined;
  if (method === 'exhaustive') {
    if (resumed < space) {
      const notice = await exhaustiveNotice(landscape, executor, plan, space - resumed);
      watcher.onNotice?.(notice);
    }
    bests = await exhaustive(
      landscape,
      goals,
      checkpoint.frontier,
      () => executor.width,
      () => {
        if (large) checkpoint.noteFrontier();
      },
    );
  } else {
    await landscape.visit(coarseGrid(landscape));
  }

  const [zero, unmonitored] = await landscape.visit([
    landscape.uniform(0),
    landscape.uniform(steps),
  ]);
  const equilibria = await Promise.all(
    delays.map(async (delay) => {
      const walks = starts.map((start) =>
        forecast.walks.follow((onLine) => walk(landscape, start, delay, onLine)),
      );
      return summarise(landscape, await Promise.all(walks), delay);
    }),
  );
  const extremes = bests ?? (await refine(landscape, goals, forecast));
  meter.finish();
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
    replays: method === 'exhaustive' ? space : landscape.points().length,
  };
}

export function searchTable4(
  kernel: GridPlan['plan'],
  plan: Table4Plan,
  checkpoint: Checkpoint,
  watcher: Watcher,
): Promise<Found> {
  const { steps, threads, redis } = plan;
  const { signal, onNotice } = watcher;
  return withExecutor(
    kernelJob,
    { plan: kernel, steps },
    { threads, redis, signal, onNotice },
    (executor) =>
      // Saved before the executor closes, which may discard what a queue still holds.
      search(executor, kernel, plan, checkpoint, watcher).finally(() => checkpoint.close()),
  );
}
