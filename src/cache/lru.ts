// Least recently used. Each cache's copies form a ring, whose head has the cache's own number.
import { resized } from '../support/columns.js';
import type { EvictionOrder, EvictionRule } from './eviction.js';

export class LruOrder implements EvictionOrder {
  /** For each copy, its older and its newer neighbour, side by side in one cache line. */
  private links: Int32Array;

  constructor(caches: number) {
    this.links = Int32Array.from({ length: 2 * caches }, (_, i) => i >> 1);
  }

  grow(limit: number): void {
    this.links = resized(this.links, 2 * limit);
  }

  added(cache: number, copy: number): void {
    const links = this.links;
    const newest = links[2 * cache];
    links[2 * copy] = newest;
    links[2 * copy + 1] = cache;
    links[2 * newest + 1] = copy;
    links[2 * cache] = copy;
  }

  used(cache: number, copy: number): void {
    this.removed(cache, copy);
    this.added(cache, copy);
  }

  removed(_cache: number, copy: number): void {
    const links = this.links;
    const older = links[2 * copy];
    const newer = links[2 * copy + 1];
    links[2 * older + 1] = newer;
    links[2 * newer] = older;
  }

  victim(cache: number): number {
    return this.newer(cache);
  }

  /** The next newer copy. After the newest comes the cache's own number. */
  newer(copy: number): number {
    return this.links[2 * copy + 1];
  }
}

export const lru: EvictionRule = { name: 'lru', create: (caches) => new LruOrder(caches) };
