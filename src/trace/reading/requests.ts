import { ABORTED, type Entry, LOCAL_HIT, SIBLING_HIT } from '../../log/entry.js';
import { grown, sharedColumn } from '../../support/columns.js';

/** Each request's own reply, which only some rules need. */
export interface Replies {
  sizeBytes: Float64Array;
  elapsedMs: Uint32Array;
  /** `WHOLE_REPLY` and `FROM_ORIGIN`. */
  flags: Uint8Array;
}

export const WHOLE_REPLY = 1;
export const WHOLE_MISS = 2;
export const LONGEST_MS = 2 ** 32 - 1;

/** Requests by URL, before the rules make objects of them. */
export interface Requests {
  url: Int32Array;
  client: Int32Array;
  source: Uint16Array;
  timeMs: Float64Array;
  replies?: Replies;
}

/** Collects the kept requests, file after file, and the largest size and time of each URL. */
export class RequestColumns {
  length = 0;
  largestSize: Float64Array = sharedColumn(Float64Array, 0);
  largestElapsed: Uint32Array = sharedColumn(Uint32Array, 0);
  private url: Int32Array = sharedColumn(Int32Array, 0);
  private client: Int32Array = sharedColumn(Int32Array, 0);
  private timeMs: Float64Array = sharedColumn(Float64Array, 0);
  private readonly replies?: Replies;
  private room = 0;
  private urlRoom = 0;
  /** Kept only so that the reads of `warm` are not optimised away. */
  seen = 0;

  constructor(keepReplies: boolean) {
    if (!keepReplies) return;
    this.replies = {
      sizeBytes: sharedColumn(Float64Array, 0),
      elapsedMs: sharedColumn(Uint32Array, 0),
      flags: sharedColumn(Uint8Array, 0),
    };
  }

  /** Reads what `push` will need for these URLs, so that the cache misses overlap. */
  warm(urls: Int32Array, count: number): void {
    const { largestSize, largestElapsed } = this;
    let seen = 0;
    for (let i = 0; i < count && this.length > 0; i++)
      seen |= largestSize[urls[i]] | largestElapsed[urls[i]];
    this.seen = seen;
  }

  push(url: number, client: number, entry: Entry): void {
    if (this.length === this.room) this.growRequests();
    if (url === this.urlRoom) this.growUrls();
    const at = this.length++;
    const elapsedMs = Math.min(Math.round(entry.elapsedMs), LONGEST_MS);
    this.url[at] = url;
    this.client[at] = client;
    this.timeMs[at] = entry.timeMs;
    if (entry.sizeBytes > this.largestSize[url]) this.largestSize[url] = entry.sizeBytes;
    if (elapsedMs > this.largestElapsed[url]) this.largestElapsed[url] = elapsedMs;
    if (this.replies === undefined) return;

    const { status, flags } = entry;
    const complete = (flags & ABORTED) === 0 && status !== 206 && status !== 304;
    this.replies.sizeBytes[at] = entry.sizeBytes;
    this.replies.elapsedMs[at] = elapsedMs;
    this.replies.flags[at] =
      (complete && entry.sizeBytes > 0 ? WHOLE_REPLY : 0) |
      (complete && (flags & (LOCAL_HIT | SIBLING_HIT)) === 0 ? WHOLE_MISS : 0);
  }

  /** `ends` holds the number of requests there were at the end of each file. */
  finish(ends: readonly number[]): Requests {
    const { length, replies } = this;
    const source = sharedColumn(Uint16Array, length);
    for (let file = 1; file < ends.length; file++) source.fill(file, ends[file - 1], ends[file]);
    return {
      url: this.url.subarray(0, length),
      client: this.client.subarray(0, length),
      timeMs: this.timeMs.subarray(0, length),
      source,
      replies: replies && {
        sizeBytes: replies.sizeBytes.subarray(0, length),
        elapsedMs: replies.elapsedMs.subarray(0, length),
        flags: replies.flags.subarray(0, length),
      },
    };
  }

  private growRequests(): void {
    this.timeMs = grown(this.timeMs, this.length + 1);
    const room = (this.room = this.timeMs.length);
    this.url = grown(this.url, room);
    this.client = grown(this.client, room);
    const replies = this.replies;
    if (replies === undefined) return;
    replies.sizeBytes = grown(replies.sizeBytes, room);
    replies.elapsedMs = grown(replies.elapsedMs, room);
    replies.flags = grown(replies.flags, room);
  }

  private growUrls(): void {
    this.largestSize = grown(this.largestSize, this.urlRoom + 1);
    const room = (this.urlRoom = this.largestSize.length);
    this.largestElapsed = grown(this.largestElapsed, room);
  }
}
