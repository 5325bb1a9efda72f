import { indices } from './collections.js';
import { resized } from './columns.js';

/**
 * Binary min-heaps of numbered items, each of which is in at most one heap. Among equal keys, the
 * item whose key was set first comes first.
 */
export class Heaps {
  private readonly heaps: number[][];
  // By item
  private keys = new Float64Array(0);
  private stamps = new Float64Array(0);
  private places = new Int32Array(0);
  private stamp = 0;

  constructor(count: number) {
    this.heaps = indices(count).map(() => []);
  }

  /** Items will now be numbered below `limit`. */
  grow(limit: number): void {
    this.keys = resized(this.keys, limit);
    this.stamps = resized(this.stamps, limit);
    this.places = resized(this.places, limit);
  }

  least(heap: number): number {
    return this.heaps[heap][0];
  }

  keyOf(item: number): number {
    return this.keys[item];
  }

  add(heap: number, item: number, key: number): void {
    this.places[item] = this.heaps[heap].push(item) - 1;
    this.update(heap, item, key);
  }

  update(heap: number, item: number, key: number): void {
    this.keys[item] = key;
    this.stamps[item] = this.stamp++;
    this.settle(this.heaps[heap], item, this.places[item]);
  }

  remove(heap: number, item: number): void {
    const last = this.heaps[heap].pop() ?? item;
    if (last !== item) this.settle(this.heaps[heap], last, this.places[item]);
  }

  private precedes(a: number, b: number): boolean {
    const { keys, stamps } = this;
    return keys[a] < keys[b] || (keys[a] === keys[b] && stamps[a] < stamps[b]);
  }

  /** Moves an item up or down from the place `at` to where it belongs. */
  private settle(items: number[], item: number, at: number): void {
    const places = this.places;
    for (let up = (at - 1) >> 1; at > 0 && this.precedes(item, items[up]); up = (at - 1) >> 1) {
      places[(items[at] = items[up])] = at;
      at = up;
    }
    for (let down = 2 * at + 1; down < items.length; down = 2 * at + 1) {
      if (down + 1 < items.length && this.precedes(items[down + 1], items[down])) down++;
      if (!this.precedes(items[down], item)) break;
      places[(items[at] = items[down])] = at;
      at = down;
    }
    places[(items[at] = item)] = at;
  }
}
