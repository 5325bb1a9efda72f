import { TIE } from '../../../support/statistics.js';
import type { Landscape, Point } from './landscape.js';

/** The lowest or the highest group latency at one delay. */
export class Goal {
  constructor(
    private readonly landscape: Landscape,
    private readonly delay: number,
    private readonly direction: 'min' | 'max',
  ) {}

  /** Negative where `a` is better. Ties go to the lower levels, so that order never matters. */
  readonly compare = (a: Point, b: Point): number => {
    const difference = this.cost(a) - this.cost(b);
    if (difference !== 0) return difference;
    const cache = a.levels.findIndex((level, i) => level !== b.levels[i]);
    return cache < 0 ? 0 : a.levels[cache] - b.levels[cache];
  };

  improves(candidate: Point, current: Point): boolean {
    return this.cost(candidate) < this.cost(current) - TIE;
  }

  best(points: readonly Point[]): Point {
    return points.reduce((best, point) => (this.compare(point, best) < 0 ? point : best));
  }

  private cost(point: Point): number {
    const latency = this.landscape.latency(point, this.delay);
    return this.direction === 'min' ? latency : -latency;
  }
}
