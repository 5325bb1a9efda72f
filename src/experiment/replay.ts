// Every combination of the options, replayed on all cores.
import type { Policy } from '../policy/policy.js';
import { isBuiltIn, policyNamed } from '../policy/registry.js';
import { type ByOutcome, OUTCOME_COLUMNS, outcomeRows } from '../replay/outcomes.js';
import { indices, sum } from '../support/columns.js';
import { csvChunks } from '../support/csv.js';
import { writeAtomically } from '../support/files.js';

import type { Trace, TraceCounts } from '../trace/trace.js';
import { type PeerDelay, uniformDelay } from './delays.js';
import { withExecutor } from './executor.js';
import type { RunSettings } from './fingerprint.js';
import { aloneVariant, compareWithAlone } from './mistreatment.js';
import {
  checkOutcomes,
  planReplay,
  REPLAY_DEFAULTS,
  type Replay,
  type ReplayOptions,
  replaysOf,
} from './replay-plan.js';
import { runWarnings } from './run-warnings.js';
import type { Run, RunResult, RunTask } from './run.js';
import { toScenario } from './scenario.js';
import type { SeedSummary } from './seeds.js';
import { groupsOf } from './settings.js';
import type { Variant } from './variants.js';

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
  // A proxy that logged no hit was not caching, and there is nothing to predict.
  if (of('local') + of('peer') === 0) return undefined;
  return { requests: { local: of('local'), peer: of('peer'), origin: of('origin') }, caches };
}

const policyOf = ({ policy }: Variant): Policy => policyNamed(policy.split(':')[0]);

interface Planned extends Replay {
  /** False for a replay that only shows what the caches would cost alone. */
  wanted: boolean;
  alone?: Planned;
  run?: Run;
}

/** Pairs each replay with the same caches under `isolated`, which is added where it is missing. */
function withBaselines(replays: readonly Replay[]): Planned[] {
  const planned = replays.map((each): Planned => ({ ...each, wanted: true }));
  for (const alike of groupsOf(planned, ({ variant }) => aloneVariant(variant))) {
    let alone = alike.find(({ variant }) => variant.policy === 'isolated');
    for (const each of alike) {
      if (policyOf(each.variant).standsAlone) continue;
      alone ??=
        planned[
          planned.push({
            variant: aloneVariant(each.variant),
            delays: [uniformDelay(0)],
            wanted: false,
          }) - 1
        ];
      each.alone = alone;
    }
  }
  return planned;
}

/** The runs, at the delays, that are not known already. It leaves out the summaries. */
export async function replayMissing(
  trace: Trace,
  options: ReplayOptions,
  isKnown: (settings: RunSettings, delay: PeerDelay) => boolean,
): Promise<ReplayResult> {
  const plan = await planReplay(options);
  const { outcomes, chargeDetours = false, signal, onProgress } = options;
  const warnings = new Set<string>();
  const scenarios = plan.choices.flatMap((choice) => {
    const scenario = toScenario(trace, choice, () => REPLAY_DEFAULTS.size);
    const replays = replaysOf(plan, choice, scenario.setup.cacheCount, warnings);
    checkOutcomes(options, replays.length);
    const missing = replays.flatMap(({ variant, delays: all }) => {
      const delays = all.filter(
        (delay) => !isKnown({ ...scenario.setup, ...variant, chargeDetours }, delay),
      );
      return delays.length > 0 ? [{ variant, delays }] : [];
    });
    return missing.length > 0 ? [{ scenario, replays: withBaselines(missing) }] : [];
  });
  const planned = scenarios.flatMap(({ replays }) => replays);
  const total = planned.length;
  const worthIt = options.threads !== undefined || total * trace.counts.requests >= WORTH_THREADS;
  const portable = plan.variants.every((variant) => isBuiltIn(policyOf(variant)));
  const threads = worthIt && portable ? Math.min(plan.threads, total) : 1;

  // A layout is as long as the trace, so it is made only when its first run is due.
  function* tasks(): Generator<[Planned, RunTask]> {
    for (const { scenario, replays } of scenarios) {
      const common = { layout: scenario.layOut(), setup: scenario.setup, chargeDetours };
      for (const each of replays) {
        const { variant, delays, wanted } = each;
        yield [
          each,
          { ...common, variant, delays, keepVerdicts: wanted && outcomes !== undefined },
        ];
      }
    }
  }

  await withExecutor(
    'replay',
    trace,
    { threads, signal, redis: options.redis, onNotice: options.onNotice },
    async (executor) => {
      const queue = tasks();
      let done = 0;
      const work = async (): Promise<void> => {
        for (const [each, task] of queue) {
          const { verdicts, ...run } = await executor.run(task);
          each.run = run;
          onProgress?.({ stage: 'replaying', done: ++done, total });
          if (outcomes === undefined || verdicts === undefined) continue;
          await writeAtomically(
            outcomes,
            csvChunks(OUTCOME_COLUMNS, outcomeRows(task.layout.cacheOf, verdicts)),
          );
        }
      };
      await Promise.all(indices(executor.width).map(work));
    },
  );

  const runs = planned.flatMap(({ run, alone, wanted }) => {
    if (run === undefined || !wanted) return [];
    for (const result of run.results) compareWithAlone(result, alone?.run?.results[0] ?? result);
    return [run];
  });
  return {
    trace: trace.counts,
    runs: runs.flatMap((run) => run.results),
    warnings: [...warnings, ...runWarnings(trace, runs)],
  };
}

export async function replay(trace: Trace, options: ReplayOptions = {}): Promise<ReplayResult> {
  const { warnings, ...result } = await replayMissing(trace, options, () => false);
  const severalSeeds = result.runs.some(({ seed }) => seed !== result.runs[0].seed);
  const logged = loggedOutcomes(trace, result.runs);
  return {
    ...result,
    ...(severalSeeds && { summary: (await import('./seeds.js')).summariseSeeds(result.runs) }),
    ...(logged && { logged }),
    warnings,
  };
}
