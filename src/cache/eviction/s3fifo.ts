// S3-FIFO (Yang et al., 2023), with libCacheSim's settings. A new object waits in a small queue. It
// moves to the main queue if it is used twice there, and otherwise leaves a ghost. An object with a
// ghost goes straight to the main queue, where each use, up to three, buys another round.
import { resized } from '../../support/columns.js';
import { CacheGroup, NO_COPY } from '../cache-group.js';
import type { EvictionOrder, EvictionRule, GroupView } from './rule.js';
import { fifo } from './fifo.js';
import { Queues } from './queues.js';

export const SMALL_SHARE = 0.1;
export const GHOST_SHARE = 0.9;
export const USES_TO_PROMOTE = 2;
export const MOST_USES = 3;

class S3FifoOrder implements EvictionOrder {
  private readonly small: Queues;
  private readonly main: Queues;
  private readonly ghosts: CacheGroup;
  // By cache
  private readonly smallLimits: Float64Array;
  private readonly mainBytes: Float64Array;
  // By copy
  private uses = new Uint8Array(0);
  private inMain = new Uint8Array(0);
  private arrivalHadGhost = false;

  constructor(private readonly group: GroupView) {
    const { capacityBytes, sizeBytes, caches } = group;
    const share = (of: number): Float64Array => capacityBytes.map((b) => Math.floor(b * of));
    this.small = new Queues(group);
    this.main = new Queues(group);
    this.ghosts = new CacheGroup(share(GHOST_SHARE), sizeBytes, [fifo]);
    this.smallLimits = share(SMALL_SHARE);
    this.mainBytes = new Float64Array(caches);
  }

  grow(limit: number): void {
    this.small.grow(limit);
    this.main.grow(limit);
    this.uses = resized(this.uses, limit);
    this.inMain = resized(this.inMain, limit);
  }

  admits(cache: number, object: number): boolean {
    // Making room adds ghosts, which could push this one out.
    const ghost = this.ghosts.find(cache, object);
    this.arrivalHadGhost = ghost !== NO_COPY;
    if (this.arrivalHadGhost) this.ghosts.evict(ghost);
    return this.group.sizeBytes[object] < this.smallLimits[cache];
  }

  added(cache: number, copy: number): void {
    this.enter(cache, copy, this.arrivalHadGhost, 0);
  }

  used(_cache: number, copy: number): void {
    if (this.uses[copy] < MOST_USES) this.uses[copy]++;
  }

  removed(cache: number, copy: number): void {
    if (this.inMain[copy] === 0) return this.small.removed(cache, copy);
    this.main.removed(cache, copy);
    this.mainBytes[cache] -= this.group.sizeBytes[this.group.objectOf(copy)];
  }

  victim(cache: number): number {
    const { small, main, uses, group } = this;
    const mainHasRoom =
      this.mainBytes[cache] <= group.capacityBytes[cache] - this.smallLimits[cache];
    for (let copy; mainHasRoom && (copy = small.newer(cache)) !== cache;) {
      if (uses[copy] < USES_TO_PROMOTE) {
        this.ghosts.store(cache, group.objectOf(copy));
        return copy;
      }
      this.removed(cache, copy);
      this.enter(cache, copy, true, 0);
    }
    for (;;) {
      const copy = main.newer(cache);
      if (uses[copy] === 0) return copy;
      this.removed(cache, copy);
      this.enter(cache, copy, true, uses[copy] - 1);
    }
  }

  private enter(cache: number, copy: number, main: boolean, uses: number): void {
    this.uses[copy] = uses;
    this.inMain[copy] = Number(main);
    (main ? this.main : this.small).added(cache, copy);
    if (main) this.mainBytes[cache] += this.group.sizeBytes[this.group.objectOf(copy)];
  }
}

export const s3fifo: EvictionRule = {
  name: 's3fifo',
  create: (group) => new S3FifoOrder(group),
};
