// When watched objects enter and leave the duplication regions. A region's contents depend only on
// the cache's own requests and its own L, so each cache's events are worked out once for each L and
// then merged with the other caches'.
import type { CachePlan, KernelPlan, Watched } from './plan.js';
import { leaveTimes, NEVER } from './own-requests.js';

/**
 * Pairs of a time and a watched request, in order of time and closed by the time NEVER. The request
 * stands as it is where it misses the region, and as its complement where its copy leaves.
 */
export type Events = Int32Array;

const NO_EVENTS: Events = Int32Array.of(NEVER, 0);

/** What one thread may spend on remembering events. */
const REMEMBERED_BYTES = 160 * 2 ** 20;

/** On equal times, `first` goes first. */
function merge(first: Events, second: Events, into: Int32Array): void {
  const length = first.length + second.length - 2;
  for (let i = 0, j = 0, at = 0; at < length; at = (at + 2) | 0) {
    const time = first[i];
    const otherTime = second[j];
    const event = first[i | 1];
    // All ones where the second list is earlier. A branch here would be a coin toss.
    const mask = (otherTime - time) >> 31;
    into[at] = time ^ ((time ^ otherTime) & mask);
    into[at | 1] = event ^ ((event ^ second[j | 1]) & mask);
    i = (i + (2 & ~mask)) | 0;
    j = (j + (2 & mask)) | 0;
  }
}

// These two write every candidate event, and move on only if it happens. Each returns its length.

function listEntries(
  cache: CachePlan,
  { time, isFirst }: Watched,
  leaves: Int32Array,
  into: Int32Array,
): number {
  const { own, watched, watchedPosition } = cache;
  let end = 0;
  for (let i = 0; i < watched.length; i++) {
    const request = watched[i];
    if (isFirst[request]) continue;
    const previous = watchedPosition[i] < 0 ? -1 : own.previous[watchedPosition[i]];
    into[end] = time[request];
    into[end + 1] = request;
    end += 2 * Number(previous < 0 || leaves[previous] !== NEVER);
  }
  return end;
}

function listExits(
  cache: CachePlan,
  { time, isFirst }: Watched,
  leaves: Int32Array,
  into: Int32Array,
): number {
  const { watched, watchedPosition } = cache;
  let end = 0;
  for (let i = 0; i < watched.length; i++) {
    if (watchedPosition[i] < 0) continue;
    const request = watched[i];
    const leave = leaves[watchedPosition[i]];
    into[end] = leave;
    into[end + 1] = ~request;
    // An object larger than L leaves as it enters, which the kernel sees at the entry, if it has one.
    end += 2 * (Number(leave !== NEVER) & (Number(leave !== time[request]) | isFirst[request]));
  }
  return end;
}

/** A merge in the tree of caches, as it was last asked for. */
interface Node {
  events?: Events;
  from?: [Events, Events];
  buffer?: Int32Array;
}

export class Scheduler {
  private readonly remembered: Map<number, Events>[];
  private rememberedBytes = 0;
  /** Each cache's latest events, which are kept even when memory is spent. */
  private readonly latest: ({ limitBytes: number; events: Events } | undefined)[] = [];
  private readonly nodes: Node[] = [];
  private moving = 0;
  private readonly leaves: Int32Array;
  private readonly exits: Int32Array;
  private readonly entries: Int32Array;

  constructor(private readonly plan: KernelPlan) {
    const most = (length: (cache: CachePlan) => number): number =>
      plan.caches.reduce((longest, cache) => Math.max(longest, length(cache)), 0);
    this.remembered = plan.caches.map(() => new Map<number, Events>());
    this.leaves = new Int32Array(most(({ own }) => own.time.length));
    this.exits = new Int32Array(2 * most(({ watched }) => watched.length) + 2);
    this.entries = new Int32Array(this.exits.length);
  }

  /** Searches change one cache's L at a time, so the other caches' events are merged first. */
  events(limitBytes: ArrayLike<number>): [own: Events, others: Events] {
    const changed = this.plan.caches.findIndex(
      (_, c) => this.latest[c]?.limitBytes !== limitBytes[c],
    );
    if (changed >= 0) this.moving = changed;
    const own = this.eventsOf(this.moving, limitBytes[this.moving]);
    return [own, this.others(limitBytes, 0, limitBytes.length)];
  }

  private others(limitBytes: ArrayLike<number>, first: number, end: number): Events {
    if (end - first === 1) {
      return first === this.moving ? NO_EVENTS : this.eventsOf(first, limitBytes[first]);
    }
    const middle = (first + end) >> 1;
    return this.merged(
      middle,
      this.others(limitBytes, first, middle),
      this.others(limitBytes, middle, end),
    );
  }

  private merged(id: number, left: Events, right: Events): Events {
    if (left === NO_EVENTS || right === NO_EVENTS) return left === NO_EVENTS ? right : left;
    const node = (this.nodes[id] ??= {});
    if (node.events === undefined || node.from?.[0] !== left || node.from[1] !== right) {
      const length = left.length + right.length;
      if (node.buffer === undefined || node.buffer.length < length) {
        node.buffer = new Int32Array(length + (length >> 2));
      }
      merge(left, right, node.buffer);
      node.events = node.buffer.subarray(0, length - 2);
      node.from = [left, right];
    }
    return node.events;
  }

  private eventsOf(cache: number, limitBytes: number): Events {
    const latest = this.latest[cache];
    if (latest?.limitBytes === limitBytes) return latest.events;
    let events = this.remembered[cache].get(limitBytes);
    if (events === undefined) {
      events = this.workOut(this.plan.caches[cache], limitBytes);
      if (this.rememberedBytes + events.byteLength <= REMEMBERED_BYTES) {
        this.remembered[cache].set(limitBytes, events);
        this.rememberedBytes += events.byteLength;
      }
    }
    this.latest[cache] = { limitBytes, events };
    return events;
  }

  private workOut(cache: CachePlan, limitBytes: number): Events {
    const { leaves, exits, entries } = this;
    leaveTimes(cache.own, cache.own.sizeBytes, limitBytes, leaves);
    const exitsEnd = listExits(cache, this.plan.watched, leaves, exits);
    const entriesEnd = listEntries(cache, this.plan.watched, leaves, entries);
    exits[exitsEnd] = entries[entriesEnd] = NEVER;
    // Exits come first, so that the kernel can still see the cache as it was before the request.
    const [first, second] = [exits.subarray(0, exitsEnd + 2), entries.subarray(0, entriesEnd + 2)];
    const events = new Int32Array(exitsEnd + entriesEnd + 2);
    merge(first, second, events);
    return events;
  }
}
