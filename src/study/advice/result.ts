// What `advise` finds.
import type { Findings } from '../../proxy/learn/findings.js';
import type { ByOutcome } from '../../replay/outcomes.js';
import type { DelayFields } from '../../run/delays.js';
import type { RunResult } from '../../run/result.js';
import type { Margin } from '../../support/statistics.js';
import type { TrafficMix } from '../../trace/coverage.js';
import type { TraceCounts } from '../../trace/trace.js';
import type { DelayRange } from './delays.js';
import type { Doubt } from './doubts.js';
import type { WorseOff } from './margins.js';
import type { Noise } from './plan.js';
import type { Sizing } from './sizing.js';
import type { Trust } from './trust.js';

/** One set-up's means over the seeds. */
export interface Ranked {
  policy: string;
  /** Its name in a sentence. */
  title: string;
  /** Why it is ranked last and not advised, whatever its figures. */
  withheld?: string;
  latency: number;
  /** Null where the log has no elapsed times. */
  meanMs: number | null;
  /** Shares of the replayed requests, and of their bytes. */
  requests: ByOutcome;
  originBytes: number;
  /** What reaches the origins, and the time spent waiting for them as a share of that with no cache. */
  atOrigins: { requests: number; bytes: number; waiting: number };
  /** The share of all the caches' work that falls on the busiest. */
  busiestLoad: number;
  /** The rise in requests that wait for an origin after one cache fails halfway; null if that was not tried. */
  afterFailure: number | null;
  /** The margin of the ranking's first over this one; null for the first. */
  behind: Margin | null;
}

/** Apart from `winner`, `verdict` and `traffic`, all is about the first of the ranking. */
export interface AdviceFigures extends DelayFields {
  /** The first of the ranking, but `isolated` for a log of tunnels or one that cannot tell. */
  winner: string;
  verdict: 'cooperate' | 'no-gain' | 'tunnels' | 'cannot-tell';
  /** Why the log cannot tell. */
  doubts: Doubt[];
  /** The program that was replayed, or `none` for ideal caches. */
  proxy: string;
  /** What the log shows of cacheability and lifetimes; null for ideal caches. */
  evidence: Findings['evidence'] | null;
  trust: Trust | null;
  /** The hit ratios that the log allows; null for ideal caches. */
  hitRange: { low: number; high: number } | null;
  ranking: Ranked[];
  sizing: Sizing;
  /** One cache of the total size, and how much faster that is. */
  oneCache: {
    sizeBytes: number;
    latency: number;
    meanMs: number | null;
    hitRatio: number;
    byteHitRatio: number;
    gain: Margin;
  };
  seeds: number;
  noise: Noise;
  chargeDetours: boolean;
  byDelay: DelayRange[];
  /** What would come first under other assumptions about what a request waits for. */
  firstIf: { detoursFree: string; queriesCharged: string };
  traffic: TrafficMix;
  /** As shares of all the log's bytes; null if it shows none, or a sample cannot support them. */
  originBytesSaved: { overNoCache: number; overAlone: number } | null;
  worseOff: WorseOff[];
  /** Its gain from twice the storage, and the latency of caches that large with no cooperation. */
  twiceTheStorage: { size: string; latency: number; gain: Margin; latencyAlone: number };
  /** The best `dup` tried, the same at every cache; null where two-exit was not tried. */
  twoExit: { policy: string; latency: number; gain: Margin } | null;
  warnings: string[];
  trace: TraceCounts;
  /** The first is of caches that stand alone, at the advised size. Some are side runs. */
  runs: RunResult[];
}

export interface Advice extends AdviceFigures {
  /** Up to five sentences: what to do, what it gains, and how sure that is. */
  summary: string[];
  /** What the answer rests on. */
  notes: string[];
}

/** Whether the verdict names a set-up and a size. */
export const isAnswered = ({ verdict }: Pick<Advice, 'verdict'>): boolean =>
  verdict === 'cooperate' || verdict === 'no-gain';

/** The winner's runs at the advised size, one for each seed. */
export const advisedRuns = ({ runs, winner }: AdviceFigures): RunResult[] =>
  runs.filter(({ policy, size }) => policy === winner && size === runs[0].size);

/** A side run only informs the advice: it has another size, or a policy that cannot be deployed. */
export function isSideRun({ ranking, runs }: AdviceFigures, { size, policy }: RunResult): boolean {
  return size !== runs[0].size || !ranking.some((ranked) => ranked.policy === policy);
}
