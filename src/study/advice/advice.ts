// Which of the set-ups that Squid can deploy serves a log fastest, and how far to trust that.
import { neverSentWarning } from '../../policy/built-in/digest.js';
import { setups } from '../../proxy/squid/setups.js';
import { totalOf } from '../../replay/metrics.js';
import type { ByOutcome, Outcome } from '../../replay/outcomes.js';
import { meanOf } from '../../support/collections.js';
import type { Watcher } from '../../support/progress.js';
import type { Margin } from '../../support/statistics.js';
import { formatBytes } from '../../support/units.js';
import type { Trace, TraceCounts } from '../../trace/trace.js';
import { delayFields, type DelayFields, type PeerDelay } from '../../run/delays.js';
import { type ReplayResult, runPlan } from '../../run/replay.js';
import type { RunResult } from '../../run/result.js';
import { hasOriginTimes } from '../../run/run.js';
import { type DelayRange, delayRanges, type Line, rankAt } from './delays.js';
import { marginOver, meanLatency, originByteShare, worseOff, type WorseOff } from './margins.js';
import {
  type AdviceOptions,
  type AdvicePlan,
  checkCacheCount,
  doubled,
  type Noise,
  planAdvice,
} from './plan.js';
import { byteHitWorth, isNearlyAllTunnels, trafficMix, type TrafficMix } from './traffic.js';

/** One set-up's means over the seeds. */
export interface Ranked {
  policy: string;
  latency: number;
  /** Null where the log has no elapsed times. */
  meanMs: number | null;
  /** Shares of the replayed requests, and of their bytes. */
  requests: ByOutcome;
  originBytes: number;
  /** The margin of the ranking's first over this one; null for the first. */
  behind: Margin | null;
}

/** Apart from `winner`, `verdict` and `traffic`, all is about the first of the ranking. */
export interface Advice extends DelayFields {
  /** The first of the ranking, but `isolated` for a log of tunnels. */
  winner: string;
  verdict: 'cooperate' | 'no-gain' | 'tunnels';
  ranking: Ranked[];
  seeds: number;
  noise: Noise;
  chargeDetours: boolean;
  byDelay: DelayRange[];
  /** What would come first under other assumptions about what a request waits for. */
  firstIf: { detoursFree: string; queriesCharged: string };
  traffic: TrafficMix;
  /** As shares of all the log's bytes; null if it shows none. */
  originBytesSaved: { overNoCache: number; overAlone: number } | null;
  worseOff: WorseOff[];
  /** Its gain from twice the storage, and the latency of caches that large with no cooperation. */
  twiceTheStorage: { size: string; latency: number; gain: Margin; latencyAlone: number };
  /** The best `dup` tried, the same at every cache; null where two-exit is not defined. */
  twoExit: { policy: string; latency: number; gain: Margin } | null;
  warnings: string[];
  trace: TraceCounts;
  runs: RunResult[];
}

const under = (runs: readonly RunResult[], policy: string): RunResult[] =>
  runs.filter((run) => run.policy === policy);

/** What a hop on every request with these outcomes adds to the latency, for each unit of delay. */
function hopCost(runs: readonly RunResult[], { option }: PeerDelay, ...of: Outcome[]): number {
  return meanOf(runs, ({ originTimeMs, requests }) => {
    const amounts = option === '--delay' ? originTimeMs : requests;
    return of.reduce((total, outcome) => total + amounts[outcome], 0) / totalOf(originTimeMs);
  });
}

/** No set-up that Squid can deploy reads the delay, so each run has its line. */
function lineOf(policy: string, all: readonly RunResult[], { option }: PeerDelay): Line {
  const mean = (key: 'base' | 'perDelay' | 'perMs'): number =>
    meanOf(under(all, policy), ({ line }) => line?.[key] ?? NaN);
  return { policy, atZero: mean('base'), slope: mean(option === '--delay' ? 'perDelay' : 'perMs') };
}

function firstUnderOtherAssumptions(
  lines: readonly Line[],
  runs: readonly RunResult[],
  delay: PeerDelay,
): Advice['firstIf'] {
  const first = (slopeOf: (line: Line, runs: RunResult[]) => number): string => {
    const others = lines.map((line) => ({
      ...line,
      slope: slopeOf(line, under(runs, line.policy)),
    }));
    return rankAt(others, delay.values[0])[0].policy;
  };
  return {
    detoursFree: first((_, own) => hopCost(own, delay, 'peer')),
    queriesCharged: first(({ slope }, own) =>
      own[0].policyName === 'icp' ? slope + hopCost(own, delay, 'peer', 'origin') : slope,
    ),
  };
}

function rankingOf(trace: Trace, order: readonly Line[], all: readonly RunResult[]): Ranked[] {
  return order.map(({ policy }, place) => {
    const runs = under(all, policy);
    const share = (outcome: Outcome): number =>
      meanOf(runs, ({ requests }) => requests[outcome] / totalOf(requests));
    return {
      policy,
      latency: meanLatency(runs),
      meanMs: hasOriginTimes(trace) ? meanOf(runs, ({ responseMs }) => responseMs.mean ?? 0) : null,
      requests: { local: share('local'), peer: share('peer'), origin: share('origin') },
      originBytes: originByteShare(runs),
      behind: place === 0 ? null : marginOver(under(all, order[0].policy), runs),
    };
  });
}

function tunedTwoExit(
  { twoExit }: AdvicePlan,
  all: readonly RunResult[],
  rivals: readonly RunResult[],
): Advice['twoExit'] {
  if (twoExit.length === 0) return null;
  const [best] = twoExit
    .map((policy) => under(all, policy))
    .sort((a, b) => meanLatency(a) - meanLatency(b));
  return { policy: best[0].policy, latency: meanLatency(best), gain: marginOver(best, rivals) };
}

function adviceWarnings(trace: Trace, { runs: [run], warnings: ofReplay }: ReplayResult): string[] {
  const { requests, sample } = trace.input.rules;
  // `candidates` words the warning about digests' period for a user who cannot set it.
  const warnings = ofReplay.filter((warning) => warning !== neverSentWarning(trace));
  if (requests === 'all') {
    warnings.push(
      '--requests all replays tunnels and errors as if they could be cached, so Squid may gain less.',
    );
  }
  const smallest = Math.min(...run.sizeBytes) / sample;
  if (smallest < 2 ** 20) {
    warnings.push(
      `A cache of ${formatBytes(smallest)} was replayed, and the squid.conf lines round that up to 1 MB. A bare --size is bytes: for megabytes, write 10000MB.`,
    );
  }
  return warnings;
}

export async function advise(trace: Trace, options: AdviceOptions = {}): Promise<Advice> {
  const plan = await planAdvice(options);
  const { delay, seeds, noise } = plan;
  const [given] = delay.values;
  checkCacheCount(plan.caches ?? trace.input.files.length);
  const { setups: all, warnings } = setups(trace, plan.storage);
  const policies = all.map(({ policy }) => policy);

  const replaysFirst = seeds * (policies.length + plan.twoExit.length);
  const watcherFrom = (before: number): Watcher => ({
    signal: options.signal,
    onProgress: ({ stage, done }) =>
      options.onProgress?.({ stage, done: before + done, total: replaysFirst + 2 * seeds }),
  });
  const main = await runPlan(
    trace,
    await plan.replaysOf([...policies, ...plan.twoExit]),
    watcherFrom(0),
  );
  const { runs } = main;
  const lines = policies.map((policy) => lineOf(policy, runs, delay));
  const order = rankAt(lines, given);
  const first = order[0].policy;
  const best = under(runs, first);

  const size = doubled(best[0].size);
  const { runs: larger } = await runPlan(
    trace,
    await plan.replaysOf(['isolated', first], size),
    watcherFrom(replaysFirst),
  );

  const traffic = trafficMix(trace);
  const tunnels = isNearlyAllTunnels(traffic);
  const worth = byteHitWorth(trace, traffic);
  const alone = under(runs, 'isolated');
  return {
    winner: tunnels ? 'isolated' : first,
    verdict: tunnels ? 'tunnels' : first === 'isolated' ? 'no-gain' : 'cooperate',
    ranking: rankingOf(trace, order, runs),
    seeds,
    noise,
    chargeDetours: best[0].chargeDetours,
    ...delayFields(delay),
    byDelay: delayRanges(lines, delay.option === '--delay' ? 1 : Infinity),
    firstIf: firstUnderOtherAssumptions(lines, runs, delay),
    traffic,
    originBytesSaved:
      worth === null
        ? null
        : {
            overNoCache: worth * (1 - originByteShare(best)),
            overAlone: worth * (originByteShare(alone) - originByteShare(best)),
          },
    worseOff: worseOff(best),
    twiceTheStorage: {
      size,
      latency: meanLatency(under(larger, first)),
      gain: marginOver(under(larger, first), best),
      latencyAlone: meanLatency(under(larger, 'isolated')),
    },
    twoExit: tunedTwoExit(plan, runs, best),
    warnings: [...plan.warnings, ...warnings, ...adviceWarnings(trace, main)],
    trace: trace.counts,
    runs: [...runs, ...larger],
  };
}
