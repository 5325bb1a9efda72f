// When watched objects enter and leave the duplication regions. A region's contents depend only on
// the cache's own requests and its own L, so each cache's events are worked out once for each L and
// then merged with the other caches'.
import type { CachePlan, KernelPlan } from './kernel-plan.js';
import { leaveTimes, NEVER } from './own-requests.js';

/**
 * Pairs of a time and a watched request, in order of time and closed by the time NEVER. The request
 * stands as it is where it misses the region, and as its complement where its copy leaves.
 */
export type Events = Int32Array;

/** What one thread may spend on remembering events. */
const REMEMBERED_BYTES = 2 ** 27;

/** On equal times, `first` goes first. */
function merge(first: Events, second: Events, into: Int32Array): Events {
  const length = first.length + second.length - 2;
  for (let i = 0, j = 0; i + j < length;) {
    // All ones where the second list is earlier. A branch here would be a coin toss.
    const mask = (second[j] - first[i]) >> 31;
    into[i + j] = first[i] ^ ((first[i] ^ second[j]) & mask);
    into[i + j + 1] = first[i + 1] ^ ((first[i + 1] ^ second[j + 1]) & mask);
    i += 2 & ~mask;
    j += 2 & mask;
  }
  return into.subarray(0, length);
}

/** The merged events of a range of caches, as they were last asked for. */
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

  /** All caches' events. Changing one cache's L merges again only on its path through the tree. */
  events(limitBytes: ArrayLike<number>, first = 0, end = limitBytes.length): Events {
    if (end - first === 1) return this.eventsOf(first, limitBytes[first]);
    const middle = (first + end) >> 1;
    const left = this.events(limitBytes, first, middle);
    const right = this.events(limitBytes, middle, end);
    const node = (this.nodes[middle] ??= {});
    if (node.events === undefined || node.from?.[0] !== left || node.from[1] !== right) {
      const length = left.length + right.length;
      if (node.buffer === undefined || node.buffer.length < length) {
        node.buffer = new Int32Array(length + (length >> 2));
      }
      node.events = merge(left, right, node.buffer);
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

  private workOut({ own, watched, watchedPosition }: CachePlan, limitBytes: number): Events {
    const { leaves, exits, entries } = this;
    const { time } = this.plan.watched;
    leaveTimes(own, own.sizeBytes, limitBytes, leaves);
    let exitsEnd = 0;
    let entriesEnd = 0;
    for (let i = 0; i < watched.length; i++) {
      const request = watched[i];
      const position = watchedPosition[i];
      const previous = position < 0 ? -1 : own.previous[position];
      // Each event is written, and kept only if it happens.
      entries[entriesEnd] = time[request];
      entries[entriesEnd + 1] = request;
      entriesEnd += 2 * Number(previous < 0 || leaves[previous] !== NEVER);
      // An object larger than L leaves as it enters, which the kernel sees for itself.
      const leave = position < 0 ? NEVER : leaves[position];
      exits[exitsEnd] = leave;
      exits[exitsEnd + 1] = ~request;
      exitsEnd += 2 * (Number(leave !== NEVER) & Number(leave !== time[request]));
    }
    exits[exitsEnd] = entries[entriesEnd] = NEVER;
    // Exits come first, so that the kernel can still see the cache as it was before the request.
    return merge(
      exits.subarray(0, exitsEnd + 2),
      entries.subarray(0, entriesEnd + 2),
      new Int32Array(exitsEnd + entriesEnd + 2),
    );
  }
}
