import { firstIndex } from './columns.js';

/** Numbers below this are counted, not sorted. Most sizes in bytes and times in ms are. */
const COUNTED = 2 ** 16;

/** The exact distribution of a list of whole numbers. */
export class Distribution {
  /** The distinct values, ascending. */
  readonly values: number[] = [];
  count = 0;
  sum = 0;
  /** How many numbers are at most the value of the same index. */
  private readonly reached: number[] = [];

  static of(numbers: Uint32Array | Float64Array): Distribution {
    const counters = new Uint32Array(COUNTED);
    const large: number[] = [];
    for (let i = 0; i < numbers.length; i++) {
      if (numbers[i] < COUNTED) counters[numbers[i]]++;
      else large.push(numbers[i]);
    }
    return Distribution.ofCounts(counters, large);
  }

  /** From how often each number below `counters.length` occurs, and a list of the others. */
  static ofCounts(counters: Uint32Array, large: readonly number[]): Distribution {
    const distribution = new Distribution();
    counters.forEach((count, value) => count > 0 && distribution.add(value, count));
    new Float64Array(large).sort().forEach((value) => distribution.add(value, 1));
    return distribution;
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
