// How far a cache that was scaled down for a sample may be from standing for the real one. The sample's
// bytes are not just their share of the log's, and an object may fit the real cache but not the scaled one.
import { leastBy, sum } from '../../support/collections.js';
import type { Trace } from '../../trace/trace.js';
import { type Strata, TAIL } from './strata.js';

const Z_95 = 1.96;
/** The time for which a cache keeps a copy grows as about this power of its size. */
const KEEPING_POWER = 1.5;

/** How much longer the real cache keeps a copy than the scaled one, in doublings. */
export interface Scaling {
  /** By the room that is asked of each. */
  expected: number;
  /** The reach of its 95% interval. */
  chance: number;
}

/** `capacityBytes` is that of the scaled cache, and `missedBytes` are all that the whole log's caches lacked. */
export function scalingOf(
  trace: Trace,
  strata: Strata,
  capacityBytes: number,
  missedBytes: number,
): Scaling {
  const { sizeBytes, url, input } = trace;
  const { sample } = input.rules;
  const { stratumOf, popular, requests } = strata;
  // An object takes room once in each turnover of a cache, if it is requested that often.
  const mostLoads = Math.max(1, (missedBytes * sample) / (capacityBytes || 1));

  // The room that is asked of the real cache, and that which the scaled one stands for.
  let [real, scaled, squares, objects, objectBytes] = [0, 0, 0, 0, 0];
  popular.sizeBytes.forEach((size, i) => {
    if (size <= capacityBytes / sample) real += size * Math.min(popular.requests[i], mostLoads);
  });
  sizeBytes.forEach((size, object) => {
    if (size > capacityBytes / sample) return;
    const bytes = (size * Math.min(requests.ofUrl[url[object]], mostLoads)) / sample;
    if (size <= capacityBytes)
      [scaled, objects, objectBytes] = [scaled + bytes, objects + 1, objectBytes + size];
    if (stratumOf[url[object]] === TAIL) [real, squares] = [real + bytes, squares + bytes ** 2];
  });
  if (scaled === 0 || real === 0) return { expected: 0, chance: 0 };

  // The tail's bytes are uncertain, and a cache of a few objects has more or fewer popular ones by chance.
  const variance = (1 - sample) * (squares / real ** 2 + objectBytes / objects / capacityBytes);
  return {
    expected: KEEPING_POWER * Math.log2(scaled / real),
    chance: Math.log2(1 + Z_95 * Math.sqrt(variance)),
  };
}

/** The bin beyond which a cache that is this full keeps nothing. Below it, its own hits show what it keeps. */
export function lastKeptBin(requests: number, fullness: number): number {
  return Math.log2(requests) - KEEPING_POWER * Math.log2(Math.min(1, fullness));
}

/** Repeated requests by the time since the one before, in doublings. A cache keeps copies for about one such time. */
export class Gaps {
  private readonly amounts = new Float64Array(33);
  private readonly hits = new Float64Array(33);

  add(gap: number, amount: number, isHit: boolean): void {
    const bin = 32 - Math.clz32(gap);
    this.amounts[bin] += amount;
    if (isHit) this.hits[bin] += amount;
  }

  /** By how much the hits would grow if copies were kept for so many doublings longer. */
  gainFrom(doublings: number, lastKept: number): number {
    const bins = [...this.amounts.keys()].filter((bin) => this.amounts[bin] > 0);
    const share = (bin: number): number => {
      const nearest = leastBy(bins, (each) => Math.abs(each - bin));
      return bin > bins[bins.length - 1] && bin > lastKept
        ? 0
        : this.hits[nearest] / this.amounts[nearest];
    };
    const [whole, part] = [Math.floor(doublings), doublings - Math.floor(doublings)];
    const shifted = (bin: number): number =>
      (1 - part) * share(bin - whole) + part * share(bin - whole - 1);
    return sum(bins.map((bin) => this.amounts[bin] * (shifted(bin) - share(bin))));
  }
}
