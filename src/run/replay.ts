// Every combination of the options, replayed on all cores.
import type { Policy } from '../policy/policy.js';
import { isBuiltIn, policyNamed } from '../policy/registry.js';
import type { ByOutcome } from '../replay/outcomes.js';
import { groupsOf, sum } from '../support/collections.js';
import type { ListOption } from '../support/lists.js';
import { checkOutput } from '../support/outputs.js';
import { originsOf } from '../trace/input-files.js';
import type { Trace, TraceCounts } from '../trace/trace.js';
import { type PeerDelay, uniformDelay } from './delays.js';
import type { RunSettings } from './identity.js';
import { aloneVariant } from './mistreatment.js';
import {
  checkOutcomes,
  planReplay,
  type Replay,
  REPLAY_DEFAULTS,
  type ReplayOptions,
  replaysOf,
} from './plan.js';
import { type Planned, runPlanned } from './schedule.js';
import { runWarnings } from './warnings.js';
import type { RunResult } from './run.js';
import { type Choice, type Scenario, toScenario } from './scenario.js';
import type { SeedSummary } from './seeds.js';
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

/** Pairs each replay with the same caches under `isolated`, which is added where it is missing. */
function withBaselines(scenario: Scenario, replays: readonly Replay[]): Planned[] {
  const planned = replays.map((each): Planned => ({ ...each, scenario, wanted: true }));
  for (const alike of groupsOf(planned, ({ variant }) => aloneVariant(variant))) {
    let alone = alike.find(({ variant }) => variant.policy === 'isolated');
    for (const each of alike) {
      if (policyOf(each.variant).standsAlone) continue;
      if (alone === undefined) {
        const variant = aloneVariant(each.variant);
        alone = { variant, delays: [uniformDelay(0)], scenario, wanted: false };
        planned.push(alone);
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
  failure?: { settings: RunSettings; delays: PeerDelay[]; error: unknown };
}

interface Keeper {
  isKnown: (settings: RunSettings, delay: PeerDelay) => boolean;
  /** With this, the other replays go on after one fails. */
  onEnd?: (ended: Ended) => void;
  /** Likewise for a group of caches that does not fit the trace, and would have had `results`. */
  onRefusal?: (choice: Choice, error: unknown, results: number) => void;
}

/** The runs, at the delays, that are not known already. It leaves out the summaries. */
export async function replayMissing(
  trace: Trace,
  options: ReplayOptions,
  { isKnown, onEnd, onRefusal }: Keeper,
): Promise<ReplayResult> {
  const plan = await planReplay(options);
  const { chargeDetours = false } = options;
  const warnings = new Set<string>();
  const setUp = (choice: Choice): { scenario: Scenario; replays: Replay[] }[] => {
    try {
      const scenario = toScenario(trace, choice, () => REPLAY_DEFAULTS.size);
      const replays = replaysOf(plan, choice, scenario.setup.cacheCount, warnings);
      checkOutcomes(options, replays.length);
      return [{ scenario, replays }];
    } catch (error) {
      if (onRefusal === undefined) throw error;
      onRefusal(choice, error, plan.variants.length * plan.delays.length);
      return [];
    }
  };
  const groups = plan.choices.flatMap(setUp).flatMap(({ scenario, replays }) => {
    const missing = replays.flatMap(({ variant, delays: all }) => {
      const delays = all.filter(
        (delay) => !isKnown({ ...scenario.setup, ...variant, chargeDetours }, delay),
      );
      return delays.length > 0 ? [{ variant, delays }] : [];
    });
    return missing.length > 0 ? [withBaselines(scenario, missing)] : [];
  });
  const planned = groups.flat();
  const total = planned.length;
  const worthIt = options.threads !== undefined || total * trace.counts.requests >= WORTH_THREADS;
  const portable = plan.variants.every((variant) => isBuiltIn(policyOf(variant)));
  const threads = worthIt && portable ? Math.min(plan.threads, total) : 1;

  const wanted = planned.filter((each) => each.wanted);
  const places = new Map(wanted.map((each, place) => [each, place]));
  const report = (each: Planned): void => {
    const { scenario, variant, delays, run, failure } = each;
    const settings = { ...scenario.setup, ...variant, chargeDetours };
    onEnd?.({
      place: places.get(each) as number,
      results: run?.results ?? [],
      failure: failure && { ...failure, settings, delays },
    });
  };
  await runPlanned(trace, { groups, threads, portable, onEnd: onEnd && report }, options);

  const runs = wanted.flatMap(({ run }) => run ?? []);
  return {
    trace: trace.counts,
    runs: runs.flatMap((run) => run.results),
    warnings: [...warnings, ...(runs.length > 0 ? runWarnings(trace, runs) : [])],
  };
}

/** The options' values that may name a client map, a delay matrix or a course of distances. */
export function settingFiles({ assign, delay, peerRtt, distance }: ReplayOptions): string[] {
  const items = (list?: ListOption): string[] =>
    list === undefined ? [] : String(list).split(',');
  return [
    ...items(assign),
    ...[delay, peerRtt].flatMap(items).map((item) => item.trim()),
    ...items(distance).map((item) => item.trim().replace(/^\d+@/, '')),
  ];
}

export async function replay(trace: Trace, options: ReplayOptions = {}): Promise<ReplayResult> {
  if (options.outcomes !== undefined) {
    const inputs = [...originsOf(trace), ...settingFiles(options)];
    checkOutput({ option: '--outcomes', path: options.outcomes, inputs });
  }
  const { warnings, ...result } = await replayMissing(trace, options, { isKnown: () => false });
  const severalSeeds = result.runs.some(({ seed }) => seed !== result.runs[0].seed);
  const logged = loggedOutcomes(trace, result.runs);
  return {
    ...result,
    ...(severalSeeds && { summary: (await import('./seeds.js')).summariseSeeds(result.runs) }),
    ...(logged && { logged }),
    warnings,
  };
}
