// How far an exhaustive search has got. Its size depends on the tasks in flight, never on the grid.
import { sum } from '../../../support/collections.js';
import type { Point } from './landscape.js';

/** Vectors by their place in the grid; `end` is not among them. */
export type Span = [start: number, end: number];

export class Frontier {
  constructor(
    /** In order, and never adjacent. Tasks end in any order, so each one under way leaves a gap. */
    readonly done: Span[] = [],
    /** For each goal, the best of the vectors that are done. */
    public bests: Point[] = [],
  ) {}

  get count(): number {
    return sum(this.done.map(([start, end]) => end - start));
  }

  add([start, end]: Span): void {
    const { done } = this;
    let first = done.findLastIndex((span) => span[0] < start) + 1;
    let joined = 0;
    if (done[first]?.[0] === end) end = done[first + joined++][1];
    if (done[first - 1]?.[1] === start) {
      start = done[--first][0];
      joined++;
    }
    done.splice(first, joined, [start, end]);
  }

  /** What is left of a grid of `space` vectors, in spans of at most `size`. */
  *remaining(space: number, size: number): Generator<Span> {
    let next = 0;
    for (const [start, end] of [...this.done, [space, space]]) {
      for (; next < start; next += size) yield [next, Math.min(start, next + size)];
      next = end;
    }
  }
}
