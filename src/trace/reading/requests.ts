import type { Logging } from '../../log/record.js';
import type { Entry } from '../../log/entry.js';
import { grown, sharedColumn } from '../../support/columns.js';
import type { Exchanges } from '../exchanges.js';
import { ExchangeCollector } from './exchange-collector.js';

export const LONGEST_MS = 2 ** 32 - 1;

/** Requests by URL, before the rules make objects of them. */
export interface Requests {
  url: Int32Array;
  client: Int32Array;
  source: Uint16Array;
  timeMs: Float64Array;
  exchanges?: Exchanges;
}

/** Collects the kept requests, file after file, and the largest size and time of each URL. */
export class RequestColumns {
  length = 0;
  largestSize: Float64Array = sharedColumn(Float64Array, 0);
  largestElapsed: Uint32Array = sharedColumn(Uint32Array, 0);
  /** How many whole misses each URL has in the logs. */
  fetches: Uint32Array = sharedColumn(Uint32Array, 0);
  readonly exchanges?: ExchangeCollector;
  private url: Int32Array = sharedColumn(Int32Array, 0);
  private client: Int32Array = sharedColumn(Int32Array, 0);
  private timeMs: Float64Array = sharedColumn(Float64Array, 0);
  private room = 0;
  private urlRoom = 0;
  /** Kept only so that the reads of `warm` are not optimised away. */
  seen = 0;

  constructor(keepExchanges: boolean) {
    if (keepExchanges) this.exchanges = new ExchangeCollector();
  }

  /** Reads what `push` will need for these URLs, so that the cache misses overlap. */
  warm(urls: Int32Array, count: number): void {
    const { largestSize, largestElapsed, fetches } = this;
    let seen = 0;
    for (let i = 0; i < count && this.length > 0; i++)
      seen |= largestSize[urls[i]] | largestElapsed[urls[i]] | fetches[urls[i]];
    this.seen = seen;
  }

  /** The same for requests that have only a size. */
  warmSizes(urls: Int32Array): void {
    const { largestSize, urlRoom } = this;
    let seen = 0;
    for (let i = 0; i < urls.length; i++) if (urls[i] < urlRoom) seen |= largestSize[urls[i]];
    this.seen = seen;
  }

  /** `elapsedMs` is the entry's, as a column can hold it. */
  push(url: number, client: number, entry: Entry, elapsedMs: number): void {
    if (this.length === this.room) this.growRequests();
    if (url === this.urlRoom) this.growUrls();
    const at = this.length++;
    this.url[at] = url;
    // A page that is never written takes no memory.
    if (client !== 0) this.client[at] = client;
    this.timeMs[at] = entry.timeMs;
    if (entry.sizeBytes > this.largestSize[url]) this.largestSize[url] = entry.sizeBytes;
    if (elapsedMs > 0 && elapsedMs > this.largestElapsed[url]) this.largestElapsed[url] = elapsedMs;
    this.exchanges?.set(at, entry, elapsedMs);
  }

  /** `ends` holds the number of requests there were at the end of each file. */
  finish(ends: readonly number[], logging: Logging): Requests {
    const { length } = this;
    const source = sharedColumn(Uint16Array, length);
    for (let file = 1; file < ends.length; file++) source.fill(file, ends[file - 1], ends[file]);
    return {
      url: this.url.subarray(0, length),
      client: this.client.subarray(0, length),
      timeMs: this.timeMs.subarray(0, length),
      source,
      exchanges: this.exchanges?.finish(length, logging),
    };
  }

  private growRequests(): void {
    this.timeMs = grown(this.timeMs, this.length + 1);
    const room = (this.room = this.timeMs.length);
    this.url = grown(this.url, room);
    this.client = grown(this.client, room);
    this.exchanges?.grow(room);
  }

  private growUrls(): void {
    this.largestSize = grown(this.largestSize, this.urlRoom + 1);
    const room = (this.urlRoom = this.largestSize.length);
    this.largestElapsed = grown(this.largestElapsed, room);
    this.fetches = grown(this.fetches, room);
  }
}
