// Every combination of the options, replayed on all cores.
import { isBuiltIn, policyNamed } from '../policy/registry.js';
import { type ByOutcome, OUTCOME_COLUMNS, outcomeRows } from '../replay/outcomes.js';
import { indices, sum } from '../support/columns.js';
import { csvChunks } from '../support/csv.js';
import { writeAtomically } from '../support/files.js';
import { product } from '../support/lists.js';
import type { Trace, TraceCounts } from '../trace/trace.js';
import { withExecutor } from './executor.js';
import {
  planReplay,
  REPLAY_DEFAULTS,
  type ReplayOptions,
  runnableVariants,
} from './replay-plan.js';
import { runWarnings } from './run-warnings.js';
import type { Run, RunResult, RunTask } from './run.js';
import { toScenario } from './scenario.js';
import type { SeedSummary } from './seeds.js';

/** The outcomes that the proxies logged for all kept requests, with a cache for each file. */
export interface Logged {
  requests: ByOutcome;
  caches: { requests: ByOutcome }[];
}

export interface ReplayResult {
  trace: TraceCounts;
  /** One for each run and delay; a run's delays lie together. */
  runs: RunResult[];
  /** With several seeds, means and 95% intervals. */
  summary?: SeedSummary[];
  /** Where the log has result tags and each of its files is replayed as a cache. */
  logged?: Logged;
  warnings: string[];
}

/** Below this many requests in all, starting threads takes longer than the work. */
const WORTH_THREADS = 4_000_000;

function loggedOutcomes({ input }: Trace, runs: readonly RunResult[]): Logged | undefined {
  const byFile = ({ assign, cacheCount }: RunResult): boolean =>
    assign === 'by-file' || (cacheCount === 1 && input.files.length === 1);
  if (!input.fields.includes('result') || !runs.every(byFile)) return undefined;
  const caches = input.files.map(({ logged: { local, sibling, miss } }) => ({
    requests: { local, peer: sibling, origin: miss },
  }));
  const of = (outcome: keyof ByOutcome): number =>
    sum(caches.map(({ requests }) => requests[outcome]));
  return { requests: { local: of('local'), peer: of('peer'), origin: of('origin') }, caches };
}

export async function replay(trace: Trace, options: ReplayOptions = {}): Promise<ReplayResult> {
  const plan = await planReplay(options);
  const warnings = new Set<string>();
  const scenarios = plan.choices.map((choice) => {
    const scenario = toScenario(trace, choice, () => REPLAY_DEFAULTS.size);
    const variant = runnableVariants(plan, choice, scenario.setup.cacheCount, warnings);
    return { scenario, runs: product({ variant, delays: plan.delaySets }) };
  });
  const { outcomes, chargeDetours = false, signal, onProgress } = options;
  const total = sum(scenarios.map(({ runs }) => runs.length));
  const worthIt = options.threads !== undefined || total * trace.counts.requests >= WORTH_THREADS;
  const portable = plan.variants.every(({ policy }) =>
    isBuiltIn(policyNamed(policy.split(':')[0])),
  );
  const threads = worthIt && portable ? Math.min(plan.threads, total) : 1;

  // A layout is as long as the trace, so it is made only when its first run is due.
  function* tasks(): Generator<[number, RunTask]> {
    let index = 0;
    for (const { scenario, runs } of scenarios) {
      const common = { layout: scenario.layOut(), setup: scenario.setup, chargeDetours };
      for (const run of runs)
        yield [index++, { ...common, ...run, keepVerdicts: outcomes !== undefined }];
    }
  }

  const runs = new Array<Run>(total);
  await withExecutor('replay', trace, { threads, signal }, async (executor) => {
    const queue = tasks();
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
    await Promise.all(indices(2 * threads).map(work));
  });

  const results = runs.flatMap((run) => run.results);
  const severalSeeds = new Set(plan.choices.map(({ seed }) => seed)).size > 1;
  const logged = loggedOutcomes(trace, results);
  return {
    trace: trace.counts,
    runs: results,
    ...(severalSeeds && { summary: (await import('./seeds.js')).summariseSeeds(results) }),
    ...(logged && { logged }),
    warnings: [...warnings, ...runWarnings(trace, runs)],
  };
}
