// Every combination of the options, replayed on all cores.
import { parseThreads } from '../parallel/executor.js';
import { policyNamed } from '../policy/registry.js';
import { findingsWarnings } from '../proxy/learn/findings.js';
import { learnTraffic, readingKey } from '../proxy/learn/learn.js';
import { proxyNamed } from '../proxy/registry.js';
import { quickLoopFor } from '../replay/quick/choose.js';
import { distinct, groupsOf, sum } from '../support/collections.js';
import { checkOutput } from '../support/outputs.js';
import type { Watcher } from '../support/progress.js';
import { originsOf } from '../trace/input-files.js';
import type { Trace, TraceCounts } from '../trace/trace.js';
import { type PeerDelay, uniformDelay } from './delays.js';
import type { RunIdentity } from './identity.js';
import { type Logged, loggedBeside } from './logged.js';
import { isPortable, usesOf } from './plugins/own-code.js';
import {
  checkOutcomes,
  planReplay,
  type ReplayOptions,
  type ReplayPlan,
  replaysOf,
  usesProxy,
} from './plan.js';
import type { RunResult } from './result.js';
import { type Replay, replayOf } from './run.js';
import { type Group, type Scenario, toScenario } from './scenario.js';
import { type Planned, runPlanned } from './schedule.js';
import type { SeedSummary } from './seeds.js';
import { runWarnings } from './warnings.js';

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

/** A thread needs as long to prepare for a quick loop as that takes for a few replays. */
const QUICK_REPLAYS_A_THREAD = 8;

function threadsFor(
  { counts }: Trace,
  planned: readonly Planned[],
  { threads, kept }: ReplayPlan,
): number {
  if (kept !== undefined) return parseThreads(threads);
  if (threads === undefined && planned.length * counts.requests < WORTH_THREADS) return 1;
  const weights = planned.map((each) => {
    const settings = { ...each.variant, ...each, policy: policyNamed(each.policyName) };
    return quickLoopFor(settings, counts.requests) ? 1 / QUICK_REPLAYS_A_THREAD : 1;
  });
  return Math.min(parseThreads(threads), Math.ceil(sum(weights)));
}

/** Pairs each replay with the same caches under `isolated`, which is added where it is missing. */
function withBaselines(
  scenario: Scenario,
  replays: readonly Replay[],
  plan: ReplayPlan,
): Planned[] {
  const planned = replays.map((each): Planned => ({ ...each, scenario, wanted: true }));
  if (plan.withoutBaselines) return planned;
  const standingAlone = ({ variant }: Replay): Replay['variant'] => ({
    ...variant,
    policy: 'isolated',
  });
  for (const alike of groupsOf(planned, standingAlone)) {
    let alone = alike.find(({ policyName }) => policyName === 'isolated');
    for (const each of alike) {
      if (policyNamed(each.policyName).standsAlone) continue;
      if (alone === undefined) {
        const replay = replayOf(standingAlone(each), scenario.setup.cacheCount, [uniformDelay(0)]);
        planned.push((alone = { ...replay, scenario, wanted: false }));
      }
      each.alone = alone;
    }
  }
  return planned;
}

/** A replay that has its results, or has failed and has none. */
export interface Ended {
  /** Its place in the order of the options, from 0. */
  place: number;
  results: RunResult[];
  failure?: { settings: RunIdentity; delays: PeerDelay[]; error: unknown };
}

/** For a caller that stores runs as they end. */
interface Resumption {
  isStored: (run: RunIdentity, delay: PeerDelay) => boolean;
  /** With this, the other replays go on after one fails. */
  onEnd?: (ended: Ended) => void;
  /** Likewise for a group of caches that does not fit the trace, and would have had `results`. */
  onRefusal?: (group: Group, error: unknown, results: number) => void;
}

/** The runs, at the delays, that are not stored already. It leaves out the summaries. */
export async function replayMissing(
  trace: Trace,
  plan: ReplayPlan,
  watcher: Watcher,
  resumption: Resumption,
): Promise<ReplayResult> {
  const result: ReplayResult = { trace: trace.counts, runs: [], warnings: [] };
  const { onEnd } = resumption;
  let ended = 0;
  // Each proxy reads the log in its own way, and so replays a trace of its own.
  for (const variants of groupsOf(plan.variants, (each) => [each.proxy, readingKey(each)])) {
    const [{ proxy }] = variants;
    const learnt = proxy && learnTraffic(trace, proxyNamed(proxy).reading, plan.lean, variants[0]);
    const before = ended;
    const { runs, warnings } = await replayVariants(
      learnt?.trace ?? trace,
      plan,
      variants,
      watcher,
      {
        ...resumption,
        onEnd: onEnd && ((each) => (ended++, onEnd({ ...each, place: before + each.place }))),
      },
    );
    const general = learnt ? findingsWarnings(learnt.findings, variants[0]) : [];
    result.runs = result.runs.concat(runs);
    result.warnings = distinct([
      ...result.warnings,
      ...warnings,
      ...(runs.length > 0 ? general : []),
    ]);
  }
  return result;
}

async function replayVariants(
  trace: Trace,
  whole: ReplayPlan,
  variants: ReplayPlan['variants'],
  watcher: Watcher,
  { isStored, onEnd, onRefusal }: Resumption,
): Promise<Omit<ReplayResult, 'trace'>> {
  const plan = { ...whole, variants };
  const { chargeDetours } = plan;
  const warnings = new Set<string>();
  const identityOf = (
    { setup }: Scenario,
    { variant, policyName, parameters }: Replay,
  ): RunIdentity => ({ ...setup, ...variant, chargeDetours, policyName, parameters });
  const setUp = (group: Group): { scenario: Scenario; replays: Replay[] }[] => {
    try {
      const scenario = toScenario(trace, group);
      const replays = replaysOf(plan, group, scenario.setup.cacheCount, warnings);
      checkOutcomes(plan, replays.length);
      return [{ scenario, replays }];
    } catch (error) {
      if (onRefusal === undefined) throw error;
      onRefusal(group, error, plan.variants.length * plan.delays.length);
      return [];
    }
  };
  const groups = plan.groups.flatMap(setUp).flatMap(({ scenario, replays }) => {
    const missing = replays.flatMap((replay) => {
      const run = identityOf(scenario, replay);
      const delays = replay.delays.filter((delay) => !isStored(run, delay));
      return delays.length > 0 ? [{ ...replay, delays }] : [];
    });
    return missing.length > 0 ? [withBaselines(scenario, missing, plan)] : [];
  });
  const planned = groups.flat();
  const portable = planned.map(usesOf).every(isPortable);
  const threads = portable ? threadsFor(trace, planned, plan) : 1;

  const wanted = planned.filter((each) => each.wanted);
  const places = new Map(wanted.map((each, place) => [each, place]));
  const report = (each: Planned): void => {
    const { scenario, delays, run, failure } = each;
    onEnd?.({
      place: places.get(each) as number,
      results: run?.results ?? [],
      failure: failure && { ...failure, settings: identityOf(scenario, each), delays },
    });
  };
  await runPlanned(trace, { groups, threads, portable, onEnd: onEnd && report }, plan, watcher);

  const runs = wanted.flatMap(({ run }) => run ?? []);
  return {
    runs: runs.flatMap((run) => run.results),
    warnings: [...warnings, ...(runs.length > 0 ? runWarnings(trace, runs, usesProxy(whole)) : [])],
  };
}

export async function replay(trace: Trace, options: ReplayOptions = {}): Promise<ReplayResult> {
  return runPlan(trace, await planReplay(options), options);
}

export async function runPlan(
  trace: Trace,
  plan: ReplayPlan,
  watcher: Watcher,
): Promise<ReplayResult> {
  if (plan.outcomes !== undefined) {
    const inputs = [...originsOf(trace), ...plan.files];
    checkOutput({ option: '--outcomes', path: plan.outcomes, inputs });
  }
  const { warnings, ...result } = await replayMissing(trace, plan, watcher, {
    isStored: () => false,
  });
  const severalSeeds = result.runs.some(({ seed }) => seed !== result.runs[0].seed);
  const logged = loggedBeside(trace, result.runs);
  return {
    ...result,
    ...(severalSeeds && { summary: (await import('./seeds.js')).summariseSeeds(result.runs) }),
    ...(logged && { logged }),
    warnings,
  };
}
