// One simple Squid in front of the origin: an LRU disk that keeps whole replies, serves them while
// they are fresh, and then revalidates them. It shares no code with `--proxy squid`, so its log is
// a fair input for that.
import { LRUCache } from 'lru-cache';
import { Heaps } from '../../support/heaps.js';
import { replyTo, webAnswer, type WebAnswer, type WebObject } from './origin.js';
import type { WebRequest } from './requests.js';

/** Squid's defaults: `cache_swap_low`, a disk's block, `maximum_object_size` and `refresh_pattern`. */
const USED_SHARE = 0.9;
const BLOCK_BYTES = 4096;
const LARGEST_BYTES = 4 * 2 ** 20;
const GUESS = { shareOfAge: 0.2, longestMs: 4320 * 60_000 };

const HEADER_BYTES = 350;
const HIT_BYTES_PER_MS = 100_000;

export interface Served {
  request: WebRequest;
  endMs: number;
  /** Squid's result tag, such as `TCP_HIT`. */
  tag: string;
  /** 0 if the client left before the reply began. */
  status: number;
  /** What the client was sent, headers included. */
  sentBytes: number;
  /** The body that the reply's headers announce. */
  bodyBytes: number;
  /** The origin's answer, now or earlier, whose headers the reply has. */
  answer: WebAnswer;
  /** What the cache holds once the request ends: a new copy, or with null none. */
  leaves?: WebAnswer | null;
}

function freshUntilMs({ kind, lifetimeSeconds }: WebObject, copy: WebAnswer): number {
  if (kind === 'no-cache') return -Infinity;
  if (kind !== 'heuristic') return copy.dateMs + 1000 * lifetimeSeconds;
  const ageMs = copy.dateMs - copy.lastModifiedMs;
  return copy.dateMs + Math.min(GUESS.longestMs, GUESS.shareOfAge * ageMs);
}

function fromCopy(request: WebRequest, copy: WebAnswer): Served {
  const { status, bodyBytes } = replyTo(copy, request);
  const conditional = request.copy?.etag === undefined ? 'TCP_IMS_HIT' : 'TCP_INM_HIT';
  return {
    request,
    endMs: request.timeMs + Math.floor(bodyBytes / HIT_BYTES_PER_MS),
    tag: status === 304 ? conditional : 'TCP_HIT',
    status,
    sentBytes: HEADER_BYTES + bodyBytes,
    bodyBytes,
    answer: copy,
  };
}

function fromOrigin(request: WebRequest, stale: WebAnswer | undefined): Served {
  const { object, timeMs, range, abortAfterMs = Infinity } = request;
  const answer = webAnswer(object, timeMs, stale ? { copy: stale, range } : request);
  const { waitMs, transferMs } = answer;
  const { status, bodyBytes } = replyTo(answer, request);
  const unchanged = stale !== undefined && answer.status === 304;
  const tag = !stale ? 'TCP_MISS' : unchanged ? 'TCP_REFRESH_UNMODIFIED' : 'TCP_REFRESH_MODIFIED';
  const endMs = timeMs + Math.min(abortAfterMs, waitMs + transferMs);
  const common = { request, endMs, bodyBytes, answer };
  if (abortAfterMs < waitMs) {
    return { ...common, tag: `TCP_${stale ? 'REFRESH' : 'MISS'}_ABORTED`, status: 0, sentBytes: 0 };
  }
  if (abortAfterMs < waitMs + transferMs) {
    const sentBytes = HEADER_BYTES + Math.floor((bodyBytes * (abortAfterMs - waitMs)) / transferMs);
    return { ...common, tag: `${tag}_ABORTED`, status, sentBytes, leaves: stale && null };
  }
  const storable =
    object.kind !== 'private' &&
    object.kind !== 'no-store' &&
    HEADER_BYTES + answer.sizeBytes <= LARGEST_BYTES;
  const leaves = unchanged || (storable && answer.status === 200) ? answer : stale && null;
  return { ...common, tag, status, sentBytes: HEADER_BYTES + bodyBytes, leaves };
}

/** Requests in progress, by the time at which they end. */
class InProgress {
  private readonly heap = new Heaps(1);
  private readonly slots: Served[] = [];
  private readonly free: number[] = [];
  private limit = 0;

  add(served: Served): void {
    const slot = this.free.pop() ?? this.slots.length;
    if (slot === this.limit) this.heap.grow((this.limit = 2 * slot + 1));
    this.slots[slot] = served;
    this.heap.add(0, slot, served.endMs);
  }

  *endingBy(timeMs: number): Iterable<Served> {
    while (this.free.length < this.slots.length) {
      const slot = this.heap.least(0);
      if (this.heap.keyOf(slot) > timeMs) return;
      this.heap.remove(0, slot);
      this.free.push(slot);
      yield this.slots[slot];
    }
  }
}

/** What becomes of each request, in the order in which they end. */
export function* throughSquid(requests: Iterable<WebRequest>, diskBytes: number): Iterable<Served> {
  const disk = new LRUCache<number, WebAnswer>({
    maxSize: Math.max(1, Math.floor(USED_SHARE * diskBytes)),
    sizeCalculation: ({ sizeBytes }) =>
      BLOCK_BYTES * Math.ceil((HEADER_BYTES + sizeBytes) / BLOCK_BYTES),
  });
  const inProgress = new InProgress();
  for (const request of requests) {
    for (const served of inProgress.endingBy(request.timeMs)) {
      const { id } = served.request.object;
      if (served.leaves) disk.set(id, served.leaves);
      else if (served.leaves === null) disk.delete(id);
      yield served;
    }
    const copy = disk.get(request.object.id);
    const fresh = copy !== undefined && request.timeMs < freshUntilMs(request.object, copy);
    inProgress.add(fresh ? fromCopy(request, copy) : fromOrigin(request, copy));
  }
  yield* inProgress.endingBy(Infinity);
}
