import { firstIndex } from './columns.js';

/** Values below this are counted, not sorted. Most sizes in bytes and times in ms are. */
const COUNTED = 2 ** 16;
const counters = new Uint32Array(COUNTED);

/** The exact distribution of a list of whole numbers. */
export class Distribution {
  /** The distinct values, ascending. */
  readonly values: number[] = [];
  /** How many numbers are at most the value of the same index. */
  private readonly reached: number[] = [];
  readonly count: number;

  constructor(numbers: Uint32Array | Float64Array) {
    this.count = numbers.length;
    const limit = numbers.length < COUNTED / 64 ? 0 : COUNTED;
    const large: number[] = [];
    for (let i = 0; i < numbers.length; i++) {
      if (numbers[i] < limit) counters[numbers[i]]++;
      else large.push(numbers[i]);
    }
    let seen = 0;
    for (let value = 0; value < limit; value++) {
      if (counters[value] === 0) continue;
      this.values.push(value);
      this.reached.push((seen += counters[value]));
      counters[value] = 0;
    }
    const sorted = Float64Array.from(large).sort();
    for (let i = 0; i < sorted.length; i++) {
      if (i + 1 < sorted.length && sorted[i + 1] === sorted[i]) continue;
      this.values.push(sorted[i]);
      this.reached.push(seen + i + 1);
    }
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
