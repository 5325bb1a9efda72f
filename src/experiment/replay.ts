// Every combination of the options, replayed on all cores.
import { evictionRule } from '../cache/registry.js';
import { checkEviction, expandPolicies, parsePolicy } from '../policy/spec.js';
import { OUTCOME_COLUMNS, outcomeRows } from '../replay/outcomes.js';
import { indices } from '../support/columns.js';
import { csvChunks } from '../support/csv.js';
import { oneOf, UsageError } from '../support/errors.js';
import { writeAtomically } from '../support/files.js';
import { expandList, type ListOption, product } from '../support/lists.js';
import type { Watcher } from '../support/progress.js';
import type { Trace, TraceCounts } from '../trace/trace.js';
import { parseThreads, withExecutor } from './executor.js';
import { runWarnings } from './run-warnings.js';
import type { Run, RunResult, RunTask } from './run.js';
import {
  cacheCountOf,
  checkChoice,
  type Choice,
  parseChoices,
  parseDelays,
  type Scenario,
  type ScenarioOptions,
  toScenario,
} from './scenario.js';
import type { SeedSummary } from './seeds.js';

export interface ReplayOptions extends ScenarioOptions, Watcher {
  policy?: ListOption;
  evict?: ListOption;
  storage?: ListOption;
  delay?: ListOption;
  /** A wasted hop costs D. */
  chargeDetours?: boolean;
  /** A CSV file for each request's outcome; it needs a single run. */
  outcomes?: string;
  threads?: string | number;
}

export interface ReplayResult {
  trace: TraceCounts;
  /** One for each run and delay; a run's delays lie together. */
  runs: RunResult[];
  /** With several seeds, means and 95% intervals. */
  summary?: SeedSummary[];
  warnings: string[];
}

export const REPLAY_DEFAULTS = {
  policy: 'isolated,icp,carp,two-exit',
  size: '5%',
  evict: 'lru',
  storage: 'bytes',
  delay: '0.2',
  warmup: '0',
};

/** Below this many requests in all, starting threads takes longer than the work. */
const WORTH_THREADS = 4_000_000;

type Variant = Pick<RunTask, 'policy' | 'evict' | 'storage'>;

export interface ReplayPlan {
  choices: Choice[];
  variants: Variant[];
  delays: number[];
  threads: number;
}

/** Reads the options and finds every mistake that does not depend on the trace. */
export async function planReplay(options: ReplayOptions): Promise<ReplayPlan> {
  const choices = await parseChoices(options, REPLAY_DEFAULTS.warmup);
  const variants = product<Variant>({
    policy: expandPolicies(options.policy ?? REPLAY_DEFAULTS.policy),
    evict: expandList('--evict', options.evict ?? REPLAY_DEFAULTS.evict).map(
      (name) => evictionRule(name).name,
    ),
    storage: expandList('--storage', options.storage ?? REPLAY_DEFAULTS.storage).map((name) =>
      oneOf('storage model', name, ['bytes']),
    ),
  });
  const runs = product({ choices, variants }).length;
  if (options.outcomes !== undefined && runs > 1) {
    throw new UsageError(
      `--outcomes needs one run, and these options make ${runs}. Choose one --policy, and one ` +
        'value for every other option but --delay.',
    );
  }
  for (const choice of choices) checkRuns(choice, cacheCountOf(choice), variants);
  const delays = parseDelays(options.delay ?? REPLAY_DEFAULTS.delay);
  return { choices, variants, delays, threads: parseThreads(options.threads) };
}

function checkRuns(choice: Choice, caches: number | undefined, variants: Variant[]): void {
  if (caches === undefined) return;
  checkChoice(choice, caches);
  for (const { policy, evict } of variants)
    checkEviction(parsePolicy(policy, caches).policy, evict);
}

export async function replay(trace: Trace, options: ReplayOptions = {}): Promise<ReplayResult> {
  const { choices, variants, delays, threads } = await planReplay(options);
  const scenarios = choices.map((choice) => {
    const scenario = toScenario(trace, choice, () => REPLAY_DEFAULTS.size);
    checkRuns(choice, scenario.setup.cacheCount, variants);
    return scenario;
  });
  const { outcomes, chargeDetours = false, signal, onProgress } = options;
  const total = scenarios.length * variants.length;
  const worthIt = options.threads !== undefined || total * trace.counts.requests >= WORTH_THREADS;
  const used = worthIt ? Math.min(threads, total) : 1;

  // A layout is as long as the trace, so it is made only when its first run is due.
  function* tasks(all: Scenario[]): Generator<[number, RunTask]> {
    let index = 0;
    for (const scenario of all) {
      const common = { layout: scenario.layOut(), setup: scenario.setup, delays, chargeDetours };
      for (const variant of variants)
        yield [index++, { ...common, ...variant, keepVerdicts: outcomes !== undefined }];
    }
  }

  const runs = new Array<Run>(total);
  await withExecutor('replay', trace, { threads: used, signal }, async (executor) => {
    const queue = tasks(scenarios);
    let done = 0;
    const work = async (): Promise<void> => {
      for (const [index, task] of queue) {
        const { verdicts, ...run } = await executor.run(task);
        runs[index] = run;
        onProgress?.({ stage: 'replaying', done: ++done, total });
        if (outcomes === undefined || verdicts === undefined) continue;
        await writeAtomically(
          outcomes,
          csvChunks(OUTCOME_COLUMNS, outcomeRows(task.layout.cacheOf, verdicts)),
        );
      }
    };
    await Promise.all(indices(2 * used).map(work));
  });

  const results = runs.flatMap((run) => run.results);
  const severalSeeds = new Set(choices.map(({ seed }) => seed)).size > 1;
  return {
    trace: trace.counts,
    runs: results,
    ...(severalSeeds && { summary: (await import('./seeds.js')).summariseSeeds(results) }),
    warnings: runWarnings(trace, runs),
  };
}
