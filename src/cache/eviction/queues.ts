// A queue of copies for each cache: a ring, whose head has the cache's own number.
import { resized } from '../../support/columns.js';
import type { EvictionOrder, GroupView } from './rule.js';

/** As an eviction order, it is first in, first out. */
export class Queues implements EvictionOrder {
  /** For each copy, its older and its newer neighbour, side by side in one cache line. */
  private links: Int32Array;

  constructor({ caches }: Pick<GroupView, 'caches'>) {
    this.links = Int32Array.from({ length: 2 * caches }, (_, i) => i >> 1);
  }

  grow(limit: number): void {
    this.links = resized(this.links, 2 * limit);
  }

  admits(): boolean {
    return true;
  }

  added(cache: number, copy: number): void {
    const links = this.links;
    const newest = links[cache << 1];
    links[copy << 1] = newest;
    links[(copy << 1) | 1] = cache;
    links[(newest << 1) | 1] = copy;
    links[cache << 1] = copy;
  }

  used(_cache: number, _copy: number): void {}

  removed(_cache: number, copy: number): void {
    const links = this.links;
    const older = links[copy << 1];
    const newer = links[(copy << 1) | 1];
    links[(older << 1) | 1] = newer;
    links[newer << 1] = older;
  }

  victim(cache: number): number {
    return this.newer(cache);
  }

  /** The next older copy. The newest comes before the cache's own number. */
  older(copy: number): number {
    return this.links[copy << 1];
  }

  /** The next newer copy. The oldest follows the cache's own number, which follows the newest. */
  newer(copy: number): number {
    return this.links[(copy << 1) | 1];
  }
}
