// ARC (Megiddo and Modha, 2003), in bytes as libCacheSim has it. Copies that were used once and
// those that were used again each have an LRU list, and each list keeps ghosts of its victims. A
// request for a ghost moves the target size of the first list in favour of the list that lost it.
import { resized } from '../../support/columns.js';
import { CacheGroup, NO_COPY } from '../cache-group.js';
import { fifo } from './fifo.js';
import { Queues } from './queues.js';
import type { EvictionOrder, EvictionRule, GroupView } from './rule.js';

const ONCE = 0;
const AGAIN = 1;
const NO_GHOST = -1;

class ArcOrder implements EvictionOrder {
  // By list
  private readonly lists: Queues[];
  private readonly ghosts: CacheGroup[];
  private readonly listBytes: Float64Array[];
  /** By cache. */
  private readonly targetBytes: Float64Array;
  /** By copy. */
  private listOf = new Uint8Array(0);
  // Of the object that room is being made for. A store that trims later has none.
  private arrivalBytes = 0;
  private arrivalGhost = NO_GHOST;

  constructor(private readonly group: GroupView) {
    const unlimited = new Float64Array(group.caches).fill(Infinity);
    this.lists = [ONCE, AGAIN].map(() => new Queues(group));
    this.ghosts = [ONCE, AGAIN].map(() => new CacheGroup(unlimited, group.sizeBytes, [fifo]));
    this.listBytes = [ONCE, AGAIN].map(() => new Float64Array(group.caches));
    this.targetBytes = new Float64Array(group.caches);
  }

  grow(limit: number): void {
    for (const list of this.lists) list.grow(limit);
    this.listOf = resized(this.listOf, limit);
  }

  admits(cache: number, object: number): boolean {
    const { ghosts, targetBytes, group } = this;
    this.arrivalBytes = group.sizeBytes[object];
    this.arrivalGhost = NO_GHOST;
    for (let list = ONCE; list <= AGAIN; list++) {
      const ghost = ghosts[list].find(cache, object);
      if (ghost === NO_COPY) continue;
      const ratio = ghosts[1 - list].usedBytes[cache] / (ghosts[list].usedBytes[cache] || 1);
      const moved = targetBytes[cache] + (list === ONCE ? 1 : -1) * Math.max(ratio, 1);
      targetBytes[cache] = Math.min(Math.max(moved, 0), group.capacityBytes[cache]);
      ghosts[list].evict(ghost);
      this.arrivalGhost = list;
    }
    return true;
  }

  added(cache: number, copy: number): void {
    this.enter(cache, copy, this.arrivalGhost === NO_GHOST ? ONCE : AGAIN);
    this.arrivalBytes = 0;
    this.arrivalGhost = NO_GHOST;
  }

  used(cache: number, copy: number): void {
    this.removed(cache, copy);
    this.enter(cache, copy, AGAIN);
  }

  removed(cache: number, copy: number): void {
    const list = this.listOf[copy];
    this.lists[list].removed(cache, copy);
    this.listBytes[list][cache] -= this.group.sizeBytes[this.group.objectOf(copy)];
  }

  victim(cache: number): number {
    const { lists, ghosts, listBytes, group } = this;
    const onceBytes = listBytes[ONCE][cache];
    if (this.arrivalGhost === NO_GHOST) {
      const capacity = group.capacityBytes[cache];
      const first = onceBytes + ghosts[ONCE].usedBytes[cache];
      const second = listBytes[AGAIN][cache] + ghosts[AGAIN].usedBytes[cache];
      if (first + this.arrivalBytes > capacity) {
        if (!this.dropGhost(cache, ONCE)) return lists[ONCE].victim(cache);
      } else if (first + second >= 2 * capacity) this.dropGhost(cache, AGAIN);
    }
    const excess = onceBytes - this.targetBytes[cache];
    const isOver = excess > 0 || (excess === 0 && onceBytes > 0 && this.arrivalGhost === AGAIN);
    const list = isOver || lists[AGAIN].victim(cache) === cache ? ONCE : AGAIN;
    const copy = lists[list].victim(cache);
    ghosts[list].add(cache, group.objectOf(copy));
    return copy;
  }

  /** Forgets a list's oldest ghost, if it has one. */
  private dropGhost(cache: number, list: number): boolean {
    const oldest = this.ghosts[list].order.victim(cache);
    if (oldest !== cache) this.ghosts[list].evict(oldest);
    return oldest !== cache;
  }

  private enter(cache: number, copy: number, list: number): void {
    this.listOf[copy] = list;
    this.lists[list].added(cache, copy);
    this.listBytes[list][cache] += this.group.sizeBytes[this.group.objectOf(copy)];
  }
}

export const arc: EvictionRule = { name: 'arc', create: (group) => new ArcOrder(group) };
