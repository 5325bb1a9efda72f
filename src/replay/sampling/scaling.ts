// How far a cache that was scaled down for a sample may be from standing for the real one. The sample's
// bytes are not just their share of the log's, and an object may fit the real cache but not the scaled one.
import { sum } from '../../support/collections.js';
import type { Trace } from '../../trace/trace.js';

const Z_95 = 1.96;

export interface Scaling {
  /** The 95% reach of the cache's effective size, in doublings. */
  doublings: number;
  /** Whether an object fits only the real cache. */
  isLost: (object: number) => boolean;
}

export function scalingOf(trace: Trace, capacityBytes: readonly number[]): Scaling {
  const { sizeBytes, input } = trace;
  const { sample } = input.rules;
  const capacity = Math.max(0, ...capacityBytes);
  const isLost = (object: number): boolean =>
    sizeBytes[object] > capacity && sizeBytes[object] <= capacity / sample;
  const fitting = sizeBytes.filter((size) => size <= capacity / sample);
  const bytes = sum(fitting) || 1;
  const chance = (Z_95 * Math.sqrt((1 - sample) * sum(fitting.map((size) => size ** 2)))) / bytes;
  const lost = sum(sizeBytes.filter((_, object) => isLost(object))) / bytes;
  return { doublings: Math.log2(1 + Math.hypot(chance, lost / (1 - lost))), isLost };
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

  /** By how much the hits would grow if copies were kept twice as long. */
  gainFromDoubling(): number {
    const bins = [...this.amounts.keys()].filter((bin) => this.amounts[bin] > 0);
    const share = (i: number): number => {
      const bin = bins[Math.max(0, Math.min(i, bins.length - 1))];
      return this.hits[bin] / this.amounts[bin];
    };
    return Math.max(
      0,
      sum(bins.map((bin, i) => (this.amounts[bin] * (share(i - 1) - share(i + 1))) / 2)),
    );
  }
}
