// The distribution of lifetimes, when each is known only to lie in an interval. This is Turnbull's
// estimator (1976), on bins, so that its cost does not grow with the log.
import { distinct, indices, sum } from '../../support/collections.js';
import { firstIndex } from '../../support/columns.js';
import { NEVER_STALE } from '../../trace/http.js';
import { type Lean, leanShare, ROUNDS } from './shares.js';

/** Where the bins start, in seconds: four to a doubling, up to a year. The last is "never stale". */
export const EDGES = distinct([
  0,
  ...indices(101).map((k) => Math.round(2 ** (k / 4))),
  NEVER_STALE,
]);
const BINS = EDGES.length;
const NEVER = BINS - 1;

function binOf(seconds: number): number {
  if (seconds === 0) return 0;
  return seconds === NEVER_STALE ? NEVER : firstIndex(EDGES, (edge) => edge > seconds) - 1;
}

/** By bin. */
export interface LifetimeFit {
  share: Float64Array;
  /** How many objects show whether they outlive it. */
  support: Float64Array;
}

/** Counts of intervals, by the bins of their two ends. */
export class Intervals {
  private readonly counts = new Map<number, number>();

  add(leastS: number, mostS: number): void {
    if (leastS === 0 && mostS === NEVER_STALE) return;
    const key = binOf(leastS) * BINS + binOf(mostS);
    this.counts.set(key, (this.counts.get(key) ?? 0) + 1);
  }

  /** `prior`, a share for each bin, counts as one more object. */
  fit(prior?: Float64Array): LifetimeFit {
    const firsts = Array.from(this.counts.keys(), (key) => Math.floor(key / BINS));
    const lasts = Array.from(this.counts.keys(), (key) => key % BINS);
    const counts = [...this.counts.values()];
    const support = new Float64Array(BINS);
    let top = -1;
    counts.forEach((count, i) => {
      if (lasts[i] < NEVER) top = Math.max(top, lasts[i]);
      const shown = lasts[i] < NEVER ? lasts[i] + 1 : firsts[i];
      for (let bin = 0; bin < shown; bin++) support[bin] += count;
    });

    // Above the oldest revalidation nothing tells one lifetime from another, so all are "never".
    let share = support.map((_, bin) => (bin <= top || bin === NEVER ? 1 / (top + 2) : 0));
    // A trace of weight keeps each possible bin possible.
    const extra = prior ?? share.map((each) => (each > 0 ? 1e-9 : 0));
    const below = new Float64Array(BINS + 1);
    for (let round = 0; round < (counts.length > 0 ? ROUNDS : 1); round++) {
      for (let bin = 0; bin < BINS; bin++) below[bin + 1] = below[bin] + share[bin];
      // Each count is divided among its bins in proportion to their shares. A bin's factor is the
      // sum of the steps up to it.
      const steps = new Float64Array(BINS + 1);
      for (let i = 0; i < counts.length; i++) {
        const step = counts[i] / (below[lasts[i] + 1] - below[firsts[i]]);
        steps[firsts[i]] += step;
        steps[lasts[i] + 1] -= step;
      }
      let factor = 0;
      const next = share.map(
        (each, bin) => extra[bin] + each * Math.max(0, (factor += steps[bin])),
      );
      const total = sum(next);
      share = next.map((each) => each / total);
    }
    return { share, support };
  }
}

/** Leans the share that outlives each bin. Where no object shows it, that becomes all or nothing. */
export function leanLifetimes({ share, support }: LifetimeFit, lean: Lean): Float64Array {
  if (lean === 0) return share;
  let [outliving, leant] = [1, 1];
  return share.map((each, bin) => {
    const before = leant;
    outliving -= each;
    leant = bin === NEVER ? 0 : Math.min(before, leanShare(outliving, support[bin], lean));
    return before - leant;
  });
}

/** A distribution of lifetimes, from which each object gets one. */
export class Lifetimes {
  /** By first and last bin, once it has been needed. */
  private readonly sharesWithin = new Float64Array(BINS * BINS).fill(-1);
  /** The bins below this one are empty. */
  private readonly lowest: number;

  constructor(private readonly share: Float64Array) {
    this.lowest = share.findIndex((each) => each !== 0);
  }

  /** A quantile, from 0 to below 1, of the part that lies in an object's interval. */
  at(leastS: number, mostS: number, quantile: number): number {
    const { share, sharesWithin } = this;
    const first = binOf(leastS);
    const last = binOf(mostS);
    if (sharesWithin[first * BINS + last] < 0)
      sharesWithin[first * BINS + last] = sum(share.subarray(first, last + 1));
    const within = sharesWithin[first * BINS + last];
    if (within === 0) return sum(share.subarray(0, first)) > 0.5 ? leastS : mostS;

    let left = quantile * within;
    let bin = Math.max(first, this.lowest);
    while (bin < last && left >= share[bin]) left -= share[bin++];
    // The bin before "never" has no upper edge.
    if (bin >= NEVER - 1) return mostS;
    const low = Math.max(leastS, EDGES[bin]);
    const high = Math.min(mostS, EDGES[bin + 1] - 1);
    return Math.min(high, low + Math.floor((left / share[bin] || 0) * (high - low + 1)));
  }
}
