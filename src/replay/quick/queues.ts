// SIEVE and S3-FIFO in one cache, with no lists. A hit only marks its object, so a byte for each object
// is all that is looked up, and that stays in the processor's cache. The rules' own files explain them.
import {
  GHOST_SHARE,
  MOST_USES,
  SMALL_SHARE,
  USES_TO_PROMOTE,
} from '../../cache/eviction/s3fifo.js';
import type { Site } from '../../policy/policy.js';
import { FROM_ORIGIN } from '../../policy/verdict.js';
import { type RequestSizes, requestSizes } from '../../trace/by-request.js';
import { doubled, type Holdings, type QuickLoop } from './loop.js';

// An object's state
const USES = 3;
const HELD = 4;
const GHOST = 8;
/** The queue of ghosts has entries for it that no longer count. */
const STALE = 16;

/** Objects with their sizes, first in, first out. */
class Queue {
  /** Pairs in a ring. */
  private items = new Float64Array(256);
  private head = 0;
  length = 0;

  get firstBytes(): number {
    return this.items[this.head | 1];
  }

  shift(): number {
    const object = this.items[this.head] | 0;
    this.head = (this.head + 2) & (this.items.length - 1);
    this.length--;
    return object;
  }

  push(object: number, bytes: number): void {
    if (2 * this.length === this.items.length) this.items = doubled(this.items, this.items.length);
    const at = (this.head + 2 * this.length++) & (this.items.length - 1);
    this.items[at] = object;
    this.items[at | 1] = bytes;
  }
}

abstract class MarkingLoop implements QuickLoop {
  protected readonly states: Uint8Array;
  protected readonly capacityBytes: number;
  private readonly sizeBytes: RequestSizes;

  constructor(
    private readonly site: Site,
    private readonly cacheOf: Uint16Array,
  ) {
    this.states = new Uint8Array(site.trace.counts.objects);
    this.capacityBytes = site.group.capacityBytes[0];
    this.sizeBytes = requestSizes(site.trace);
  }

  serve(start: number, verdicts: Int32Array): void {
    const { states, cacheOf, sizeBytes, capacityBytes } = this;
    const { usedBytes, evictions } = this.site.group;
    const objects = this.site.trace.object;
    for (let i = 0, request = start; i < verdicts.length; i++, request++) {
      const object = objects[request];
      if (states[object] & HELD) {
        verdicts[i] = cacheOf[request];
        states[object] += Number((states[object] & USES) < MOST_USES);
        continue;
      }
      verdicts[i] = FROM_ORIGIN;
      const size = sizeBytes[request];
      if (size > capacityBytes || !this.admits(object, size)) continue;
      for (; usedBytes[0] > capacityBytes - size; evictions[0]++) this.evict(usedBytes);
      usedBytes[0] += size;
      states[object] |= HELD;
      this.add(object, size);
    }
  }

  holdings(): Holdings {
    const { usedBytes } = this.site.group;
    return { storedBytes: usedBytes.slice(), duplicateBytes: new Float64Array(usedBytes.length) };
  }

  protected abstract admits(object: number, size: number): boolean;
  protected abstract add(object: number, size: number): void;
  /** Gives up one copy, and takes its size off the used bytes. */
  protected abstract evict(usedBytes: Float64Array): void;
}

/** The copies that the hand has passed are one queue, and the newer ones another. */
export class SieveLoop extends MarkingLoop {
  private passed = new Queue();
  private ahead = new Queue();

  protected admits(): boolean {
    return true;
  }

  protected add(object: number, size: number): void {
    this.ahead.push(object, size);
  }

  protected evict(usedBytes: Float64Array): void {
    for (let isMarked = true; isMarked;) {
      const { states, ahead, passed } = this;
      const size = ahead.firstBytes;
      const object = ahead.shift();
      isMarked = states[object] !== HELD;
      states[object] = isMarked ? HELD : 0;
      if (isMarked) passed.push(object, size);
      else usedBytes[0] -= size;
      if (ahead.length === 0) [this.ahead, this.passed] = [passed, ahead];
    }
  }
}

export class S3FifoLoop extends MarkingLoop {
  private readonly small = new Queue();
  private readonly main = new Queue();
  private readonly ghosts = new Queue();
  /** By object: how many of its entries among the ghosts no longer count. They are its oldest. */
  private readonly stale = new Int32Array(this.states.length);
  private readonly smallLimit = Math.floor(this.capacityBytes * SMALL_SHARE);
  private readonly ghostLimit = Math.floor(this.capacityBytes * GHOST_SHARE);
  private mainBytes = 0;
  private ghostBytes = 0;
  private hadGhost = false;

  protected admits(object: number, size: number): boolean {
    this.hadGhost = (this.states[object] & GHOST) !== 0;
    if (this.hadGhost) {
      this.states[object] = STALE;
      this.stale[object]++;
      this.ghostBytes -= size;
    }
    return size < this.smallLimit;
  }

  protected add(object: number, size: number): void {
    (this.hadGhost ? this.main : this.small).push(object, size);
    if (this.hadGhost) this.mainBytes += size;
  }

  protected evict(usedBytes: Float64Array): void {
    const { states, small, main } = this;
    const mainHasRoom = this.mainBytes <= this.capacityBytes - this.smallLimit;
    while (mainHasRoom && small.length > 0) {
      const size = small.firstBytes;
      const object = small.shift();
      if ((states[object] & USES) < USES_TO_PROMOTE) {
        usedBytes[0] -= size;
        return this.addGhost(object, size);
      }
      states[object] &= ~USES;
      main.push(object, size);
      this.mainBytes += size;
    }
    for (;;) {
      const size = main.firstBytes;
      const object = main.shift();
      if ((states[object] & USES) === 0) {
        states[object] &= STALE;
        usedBytes[0] -= size;
        this.mainBytes -= size;
        return;
      }
      states[object]--;
      main.push(object, size);
    }
  }

  private addGhost(object: number, size: number): void {
    const { states, ghosts, stale } = this;
    for (this.ghostBytes += size; this.ghostBytes > this.ghostLimit;) {
      const bytes = ghosts.firstBytes;
      const oldest = ghosts.shift();
      if ((states[oldest] & STALE) === 0) {
        states[oldest] &= ~GHOST;
        this.ghostBytes -= bytes;
      } else if (--stale[oldest] === 0) states[oldest] &= ~STALE;
    }
    states[object] = (states[object] & STALE) | GHOST;
    ghosts.push(object, size);
  }
}
