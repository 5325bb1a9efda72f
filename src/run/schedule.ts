// Takes planned replays through an executor, and pairs each with its baseline as soon as both end.
import { OUTCOME_COLUMNS } from '../log/outcomes-file.js';
import { isBuiltIn, policyNamed } from '../policy/registry.js';
import type { Layout } from '../replay/layout.js';
import { outcomeRows } from '../replay/outcomes.js';
import { intervalCount } from '../replay/timeline.js';
import { keepInFlight } from '../parallel/in-flight.js';
import { indices } from '../support/collections.js';
import { csvChunks } from '../support/csv.js';
import { writeAtomically } from '../support/files.js';
import { LIMITS } from '../support/limits.js';
import type { Watcher } from '../support/progress.js';
import type { Trace } from '../trace/trace.js';
import { addBound } from './bounds.js';
import replayJob from './job.js';
import { compareWithAlone } from './mistreatment.js';
import { ownCode, usesOf } from './plugins/own-code.js';
import { loadedPlugins } from './plugins/load.js';
import { QueueError } from '../parallel/queue/queue-error.js';
import type { ReplayPlan } from './plan.js';
import { checkReplaySize, type ReplaySize } from './size.js';
import type { Replay, Run, RunTask } from './run.js';
import type { Scenario } from './scenario.js';
import { LONG_TRACE } from '../parallel/blocking.js';
import { withExecutor } from '../parallel/executor.js';

export interface Planned extends Replay {
  scenario: Scenario;
  /** False for a replay that only shows what the caches would cost alone. */
  wanted: boolean;
  alone?: Planned;
  run?: Run;
  failure?: { error: unknown };
}

interface Schedule {
  /** By scenario. */
  groups: readonly Planned[][];
  threads: number;
  /** Whether another thread could run the policies and rules. */
  portable: boolean;
  /** Called as each wanted replay gets its `run` or `failure`. Without it, a failure ends them all. */
  onEnd?: (replay: Planned) => void;
}

/** The size of each replay, now that the log, the baselines and any parent caches are known. */
function sizesOn(trace: Trace, group: readonly Planned[]): ReplaySize[] {
  const { setup, interval } = group[0].scenario;
  const intervals = interval === undefined ? 0 : intervalCount(trace, interval);
  const leaves = indices(setup.cacheCount).map(() => ({
    capacityBytes: 1,
    evict: 'lru',
    level: 1,
  }));
  return group.map(({ variant, policyName, parameters, delays }) => {
    const policy = policyNamed(policyName);
    const shapes = isBuiltIn(policy) ? policy.shape?.(leaves, parameters, () => 1) : undefined;
    return {
      caches: (shapes ?? leaves).length,
      replays: 1,
      results: delays.length,
      objects: Math.min(variant.byObject ?? 0, trace.counts.objects),
      // A replay with more is refused on its own account.
      intervals: intervals > LIMITS.intervals ? 0 : intervals,
    };
  });
}

/** Under a proxy, requests are replayed in the order in which they began. */
function inLogOrder<T extends Uint16Array | Int32Array>({ http }: Trace, column: T): T {
  if (http === undefined) return column;
  const ordered = column.slice() as T;
  http.logged.forEach((place, request) => (ordered[place] = column[request]));
  return ordered;
}

export async function runPlanned(
  trace: Trace,
  { groups, threads, portable, onEnd }: Schedule,
  { outcomes, chargeDetours, redis, bound, kept }: ReplayPlan,
  { signal, onProgress, onNotice }: Watcher,
): Promise<void> {
  checkReplaySize(groups.flatMap((group) => sizesOn(trace, group)));
  const total = groups.flat().length;
  const ended = new Set<Planned>();
  const early = new Map<Planned, Planned[]>();

  function finish(each: Planned): void {
    each.failure ??= each.alone?.failure;
    if (each.failure !== undefined) each.run = undefined;
    for (const result of each.run?.results ?? []) {
      compareWithAlone(result, each.alone?.run?.results[0] ?? result);
    }
    if (each.wanted) onEnd?.(each);
  }

  function end(each: Planned): void {
    ended.add(each);
    const { alone = each } = each;
    if (ended.has(alone)) [each, ...(early.get(each) ?? [])].forEach(finish);
    else early.set(alone, [...(early.get(alone) ?? []), each]);
    onProgress?.({ stage: 'replaying', done: ended.size, total });
  }

  function fail(each: Planned, error: unknown): void {
    if (onEnd === undefined || signal?.aborted || error instanceof QueueError) throw error;
    each.failure = { error };
  }

  // A layout is as long as the trace, so it is made only when its first run is due.
  function* tasks(): Generator<[Planned, RunTask]> {
    for (const group of groups) {
      const [{ scenario }] = group;
      let layout: Layout;
      try {
        layout = scenario.layOut();
      } catch (error) {
        for (const each of group) fail(each, error);
        group.forEach(end);
        continue;
      }
      const common = { layout, setup: scenario.setup, chargeDetours };
      // Baselines go first, since no run is complete without its own.
      const baselines = new Set(group.flatMap(({ alone }) => alone ?? []));
      for (const each of new Set([...baselines, ...group])) {
        const { variant, policyName, parameters, evict, delays, wanted } = each;
        const keepVerdicts = wanted && outcomes !== undefined;
        yield [each, { ...common, variant, policyName, parameters, evict, delays, keepVerdicts }];
      }
    }
  }

  const single = threads === 1 && redis === undefined;
  // A long replay on this thread would keep a signal from being heard. It goes to the smallest
  // pool, whose second thread stays idle.
  const aside = single && portable && signal !== undefined && trace.counts.requests >= LONG_TRACE;
  const usesOwnCode = groups.flat().some((each) => ownCode(usesOf(each)).length > 0);
  const plugins = usesOwnCode ? loadedPlugins() : {};
  const placement = { threads: aside ? 2 : threads, signal, redis, onNotice, plugins, kept };
  const queue = tasks();
  await withExecutor(replayJob, trace, placement, (executor) =>
    keepInFlight<[Planned, RunTask]>(
      queue,
      () => (single ? 1 : executor.width),
      async ([each, task]) => {
        const reply = await executor.run(task).catch((error: unknown) => fail(each, error));
        if (reply === undefined) return end(each);
        const { verdicts, ...run } = reply;
        if (bound && each.wanted) await addBound(trace, task.layout, run, signal);
        each.run = run;
        end(each);
        if (outcomes === undefined || verdicts === undefined) return;
        await writeAtomically(
          outcomes,
          csvChunks(
            OUTCOME_COLUMNS,
            outcomeRows(inLogOrder(trace, task.layout.cacheOf), inLogOrder(trace, verdicts)),
          ),
        );
      },
    ),
  );
}
