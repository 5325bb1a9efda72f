// Latency is a straight line in the delay, so the best set-up at any delay follows from one replay.
import { totalOf } from '../../replay/metrics.js';
import type { Outcome } from '../../replay/outcomes.js';
import { byLatency } from '../../run/comparison.js';
import type { PeerDelay } from '../../run/delays.js';
import type { RunResult } from '../../run/result.js';
import { meanOf } from '../../support/collections.js';
import { under } from './replays.js';

export interface Line {
  policy: string;
  atZero: number;
  slope: number;
}

/** The delays at which one set-up is the answer: shares, or milliseconds under `peerRtt`. */
export interface DelayRange {
  policy: string;
  from: number;
  /** Null where the range has no end. */
  to: number | null;
}

/** Cooperation has to take this share off the latency of caches alone to be worth running. */
export const WORTHWHILE_GAIN = 0.01;
/** Lines that cross closer together than this do so only by rounding. */
const ROUNDING = 1e-9;

function score({ policy, atZero, slope }: Line, delay: number): number {
  return (atZero + slope * delay) * (policy === 'isolated' ? 1 - WORTHWHILE_GAIN : 1);
}

/** The best first. Equals keep their order. */
export function rankAt(lines: readonly Line[], delay: number): Line[] {
  return lines.toSorted((a, b) => byLatency(score(a, delay), score(b, delay)));
}

/** The lower envelope of the lines, from 0 to `longest`, which may be infinite. */
export function delayRanges(lines: readonly Line[], longest: number): DelayRange[] {
  const rise = (line: Line): number => score({ ...line, atZero: 0 }, 1);
  const crossings = lines
    .flatMap((a, i) =>
      lines.slice(0, i).map((b) => (score(a, 0) - score(b, 0)) / (rise(b) - rise(a))),
    )
    .filter((delay) => delay > ROUNDING && delay < longest - ROUNDING);
  const starts = [0, ...crossings]
    .sort((a, b) => a - b)
    .filter((delay, i, all) => i === 0 || delay - all[i - 1] > ROUNDING);

  const ranges: DelayRange[] = [];
  starts.forEach((from, i) => {
    const end = starts[i + 1] ?? longest;
    const to = Number.isFinite(end) ? end : null;
    const [{ policy }] = rankAt(lines, to === null ? 2 * from + 1 : (from + to) / 2);
    const last = ranges.at(-1);
    if (last?.policy === policy) last.to = to;
    else ranges.push({ policy, from, to });
  });
  return ranges;
}

/** What a hop on every request with these outcomes adds to the latency, for each unit of delay. */
function hopCost(runs: readonly RunResult[], { option }: PeerDelay, ...of: Outcome[]): number {
  return meanOf(runs, ({ originTimeMs, requests }) => {
    const amounts = option === '--delay' ? originTimeMs : requests;
    return of.reduce((total, outcome) => total + amounts[outcome], 0) / totalOf(originTimeMs);
  });
}

/** No set-up that can be deployed reads the delay, so each run has its line. */
export function lineOf(policy: string, all: readonly RunResult[], { option }: PeerDelay): Line {
  const mean = (key: 'base' | 'perDelay' | 'perMs'): number =>
    meanOf(under(all, policy), ({ line }) => line?.[key] ?? NaN);
  return { policy, atZero: mean('base'), slope: mean(option === '--delay' ? 'perDelay' : 'perMs') };
}

export function firstUnderOtherAssumptions(
  lines: readonly Line[],
  runs: readonly RunResult[],
  delay: PeerDelay,
): { detoursFree: string; queriesCharged: string } {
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
