// Latency over the grid of duplication levels. A vector is replayed once and then serves every
// delay and every search.
import { normalisedLatency } from '../../../replay/response.js';
import { distinct, indices, sum } from '../../../support/collections.js';

/** For each cache, its `dup` as a number of grid steps. */
export type Levels = readonly number[];

export interface Point {
  levels: Levels;
  /** For each cache, its measured peer time and origin time. */
  sums: Float64Array;
  peerMs: number;
  originMs: number;
}

/** Replays vectors, and returns their sums end to end. A `remembered` one is asked for only once. */
export type Evaluate = (vectors: Levels[], remembered: boolean) => Promise<Float64Array>;

export function keyOf(levels: Levels): string {
  return String.fromCharCode(...levels);
}

export function toPoint(levels: Levels, sums: Float64Array): Point {
  let [peerMs, originMs] = [0, 0];
  for (let at = 0; at < sums.length; at += 2) {
    peerMs += sums[at];
    originMs += sums[at + 1];
  }
  return { levels, sums, peerMs, originMs };
}

export class Landscape {
  readonly caches: number;
  private readonly totalMs: number;
  private readonly known = new Map<string, Point>();
  private readonly pending = new Map<string, Promise<void>>();

  constructor(
    readonly steps: number,
    /** Each cache's measured origin time, over all its requests. */
    private readonly cacheMs: readonly number[],
    private readonly evaluate: Evaluate,
    /** How many vectors make a task of a good length. */
    readonly batchSize: number,
  ) {
    this.caches = cacheMs.length;
    this.totalMs = sum(cacheMs);
  }

  get space(): number {
    return (this.steps + 1) ** this.caches;
  }

  /** The vectors that are known, or have been asked for. */
  get remembered(): number {
    return this.known.size + this.pending.size;
  }

  /** In the order in which replays ended, which nothing may depend on. */
  points(): Point[] {
    return [...this.known.values()];
  }

  latency(point: Point, delay: number): number {
    return normalisedLatency(point.originMs, point.peerMs, this.totalMs, delay);
  }

  /** A cache with no requests has latency 0, and so never moves. */
  ownLatency({ sums }: Point, cache: number, delay: number): number {
    return normalisedLatency(sums[2 * cache + 1], sums[2 * cache], this.cacheMs[cache] || 1, delay);
  }

  uniform(level: number): Levels {
    return new Array<number>(this.caches).fill(level);
  }

  /** The vectors that one cache can reach alone, indexed by its level. */
  line(from: Levels, cache: number): Promise<Point[]> {
    return this.visit(indices(this.steps + 1).map((level) => from.with(cache, level)));
  }

  async visit(vectors: readonly Levels[]): Promise<Point[]> {
    const keys = vectors.map(keyOf);
    const fresh = new Map<string, Levels>();
    keys.forEach((key, i) => {
      if (!this.known.has(key) && !this.pending.has(key)) fresh.set(key, vectors[i]);
    });
    const todo = [...fresh];
    const size = Math.ceil(todo.length / Math.ceil(todo.length / this.batchSize));
    for (let start = 0; start < todo.length; start += size) {
      const batch = todo.slice(start, start + size);
      const task = this.toPoints(
        batch.map(([, levels]) => levels),
        true,
      ).then((points) => {
        batch.forEach(([key], i) => {
          this.known.set(key, points[i]);
          this.pending.delete(key);
        });
      });
      for (const [key] of batch) this.pending.set(key, task);
    }
    await Promise.all(distinct(keys.flatMap((key) => this.pending.get(key) ?? [])));
    return keys.map((key) => this.known.get(key) as Point);
  }

  /** Replays vectors without remembering them. */
  replay(vectors: Levels[]): Promise<Point[]> {
    return this.toPoints(vectors, false);
  }

  private async toPoints(vectors: Levels[], remembered: boolean): Promise<Point[]> {
    const all = await this.evaluate(vectors, remembered);
    const width = 2 * this.caches;
    return vectors.map((levels, i) => toPoint(levels, all.subarray(i * width, (i + 1) * width)));
  }
}
