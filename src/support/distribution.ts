import { firstIndex } from './columns.js';

/** Numbers below this are counted, not sorted. Most sizes in bytes and times in ms are. */
const COUNTED = 2 ** 16;

/** A distribution as plain data, which can pass between threads. */
export interface Counted {
  values: Float64Array;
  counts: Uint32Array;
}

/** The exact distribution of a list of whole numbers. */
export class Distribution {
  /** The distinct values, ascending. */
  readonly values: number[] = [];
  count = 0;
  sum = 0;
  /** How many numbers are at most the value of the same index. */
  private readonly reached: number[] = [];

  static of(numbers: Uint32Array | Float64Array): Distribution {
    const counters = new Uint32Array(Math.min(COUNTED, numbers.length));
    const large: number[] = [];
    for (let i = 0; i < numbers.length; i++) {
      if (numbers[i] < counters.length) counters[numbers[i]]++;
      else large.push(numbers[i]);
    }
    return Distribution.ofCounts(counters, large);
  }

  /** From how often each number below `counters.length` occurs, and a list of the others. */
  static ofCounts(counters: Uint32Array, large: readonly number[]): Distribution {
    const distribution = new Distribution();
    for (let value = 0; value < counters.length; value++) {
      if (counters[value] > 0) distribution.add(value, counters[value]);
    }
    new Float64Array(large).sort().forEach((value) => distribution.add(value, 1));
    return distribution;
  }

  /** What is left of a whole, given as ascending values and their counts, without some parts of it. */
  static remainder(whole: Counted, parts: readonly Distribution[]): Distribution {
    const counts = whole.counts.slice();
    for (const part of parts) {
      for (let i = 0, at = 0; i < part.values.length; i++) {
        while (whole.values[at] < part.values[i]) at++;
        counts[at] -= part.countOfFirst(i + 1) - part.countOfFirst(i);
      }
    }
    const rest = new Distribution();
    for (let at = 0; at < counts.length; at++)
      if (counts[at] > 0) rest.add(whole.values[at], counts[at]);
    return rest;
  }

  counted(): Counted {
    return {
      values: Float64Array.from(this.values),
      counts: Uint32Array.from(this.reached, (reached, i) => reached - this.countOfFirst(i)),
    };
  }

  /** Values come in ascending order. */
  private add(value: number, count: number): void {
    if (this.count === 0 || this.values[this.values.length - 1] !== value) this.values.push(value);
    this.reached[this.values.length - 1] = this.count += count;
    this.sum += value * count;
  }

  /** The `rank`-th smallest number, counting from 1. */
  atRank(rank: number): number {
    return this.values[firstIndex(this.reached, (count) => count >= rank)];
  }

  quantile(share: number): number {
    return this.atRank(nearestRank(share, this.count));
  }

  /** How many numbers are among the `distinct` smallest values. */
  countOfFirst(distinct: number): number {
    return distinct === 0 ? 0 : this.reached[distinct - 1];
  }

  countAtMost(value: number): number {
    return this.countOfFirst(firstIndex(this.values, (other) => other > value));
  }
}

/** The rank of the smallest number that at least `share` of the numbers do not exceed. */
export function nearestRank(share: number, count: number): number {
  return Math.max(1, Math.ceil(share * count - 1e-9));
}
