// The links between caches: which caches are up, which are near, and what is sent. A policy reports
// each message, and it is booked to the cache whose request or update caused it.
import { type CacheGroup, NO_COPY } from '../cache/cache-group.js';
import { nameLength } from '../support/interner.js';
import type { Trace } from '../trace/trace.js';

/** A failed cache is still in its peers' configuration, and an absent one is not. */
export type CacheState = 'up' | 'failed' | 'absent';

export type ByMessage = Record<'query' | 'fetch' | 'update', number>;

export interface Traffic {
  /** A query or a fetch is two messages, one each way. */
  messages: ByMessage;
  messageBytes: ByMessage;
  /** Peers that were asked because their summary listed an object that they lacked. */
  falseHits: number;
  /** Requests that went to the origin although a peer, unknown to its summary, had the object. */
  falseMisses: number;
  /** What the cache did for others: fetches and queries answered, and objects' bytes sent. */
  forPeers: { requests: number; queries: number; bytes: number };
}

/** RFC 2186: two headers of 20 bytes, the requester's address, and a NUL after each URL. */
const QUERY_AND_REPLY_BYTES = 46;

// A cache's counters.
const BROADCASTS = 0;
const BROADCAST_URL_BYTES = 1;
const FETCHES = 2;
const FETCH_BYTES = 3;
const FETCHES_ANSWERED = 4;
const BYTES_SENT = 5;
const QUERIES = 6;
const QUERY_URL_BYTES = 7;
const QUERIES_ANSWERED = 8;
const UPDATES = 9;
const UPDATE_BYTES = 10;
const FALSE_HITS = 11;
const FALSE_MISSES = 12;
const COUNTERS = 16;

const counter = (cache: number, offset: number): number => (cache << 4) | offset;

const knownLengths = new WeakMap<Trace, Uint32Array>();

/** By object. One cache sends no message, and needs none. */
function urlLengths(trace: Trace, caches: number): Uint32Array {
  if (caches === 1) return new Uint32Array(trace.url.length);
  const lengths =
    knownLengths.get(trace) ??
    new Uint32Array(trace.url.length).map((_, id) => nameLength(trace.urls, trace.url[id]));
  knownLengths.set(trace, lengths);
  return lengths;
}

export class Network {
  /** The caches that have clients. A policy's further caches are numbered from here. */
  readonly caches: number;
  /** @internal By cache: the one whose host it runs on. A fetch within a host is no traffic. */
  hostOf: Int32Array;
  private readonly states: CacheState[];
  private up: number;
  private readonly listeners: (() => void)[] = [];
  /** 1 once a cache's warm-up has ended, and 0 before. */
  private readonly measuring: Uint8Array;
  private readonly counters: Float64Array;
  private readonly urlBytes: Uint32Array;

  /** @internal `distances` has a row for each requester. Without it, a lower-numbered cache is nearer. */
  constructor(
    private readonly group: CacheGroup,
    private readonly trace: Trace,
    states: readonly CacheState[],
    private readonly distances?: readonly number[],
  ) {
    this.urlBytes = urlLengths(trace, group.caches);
    this.caches = states.length;
    this.hostOf = new Int32Array(group.caches).map((_, cache) => cache);
    this.states = [...states];
    this.up = states.filter((state) => state === 'up').length;
    this.measuring = new Uint8Array(this.caches);
    this.counters = new Float64Array(COUNTERS * group.caches);
  }

  /** @internal */
  get allDown(): boolean {
    return this.up === 0;
  }

  stateOf(cache: number): CacheState {
    return this.states[cache];
  }

  /** Whether a cache's warm-up has ended. */
  isMeasuring(cache: number): boolean {
    return this.measuring[cache] === 1;
  }

  /** The listener is called after a cache fails, leaves or joins. */
  onChange(listener: () => void): void {
    this.listeners.push(listener);
  }

  isNearer(cache: number, peer: number, than: number): boolean {
    const { distances, caches } = this;
    if (distances === undefined) return peer < than;
    return (distances[cache * caches + peer] - distances[cache * caches + than] || peer - than) < 0;
  }

  /** The copy nearest to a cache that lacks the object, or `NO_COPY`. */
  nearestCopy(cache: number, object: number): number {
    const group = this.group;
    let nearest = group.firstCopy(object);
    if (nearest === NO_COPY) return nearest;
    for (let copy = group.nextCopy(nearest); copy !== NO_COPY; copy = group.nextCopy(copy)) {
      if (this.isNearer(cache, group.cacheOf(copy), group.cacheOf(nearest))) nearest = copy;
    }
    return nearest;
  }

  /** An ICP query to every other cache that is up. */
  queryAll(cache: number, object: number): void {
    if (this.measuring[cache] === 0) return;
    this.counters[counter(cache, BROADCASTS)]++;
    this.counters[counter(cache, BROADCAST_URL_BYTES)] += this.urlBytes[object];
  }

  query(cache: number, peer: number, object: number): void {
    if (this.measuring[cache] === 0) return;
    this.counters[counter(cache, QUERIES)]++;
    this.counters[counter(cache, QUERY_URL_BYTES)] += this.urlBytes[object];
    this.counters[counter(peer, QUERIES_ANSWERED)]++;
  }

  /** A peer is asked for an object and sends it, from its own store or from beyond. */
  fetch(cache: number, peer: number, object: number): void {
    this.exchange(cache, peer, object, this.trace.sizeBytes[object]);
  }

  /** A peer is asked for an object and answers that it lacks it. */
  fetchInVain(cache: number, peer: number, object: number): void {
    this.exchange(cache, peer, object, 0);
  }

  /** News of a cache's contents goes to every other cache that is up, `times` over. */
  announce(cache: number, bytes: number, times = 1): void {
    const messages = times * (this.up - 1) * this.measuring[cache];
    this.counters[counter(cache, UPDATES)] += messages;
    this.counters[counter(cache, UPDATE_BYTES)] += messages * bytes;
  }

  falseHit(cache: number): void {
    this.counters[counter(cache, FALSE_HITS)] += this.measuring[cache];
  }

  falseMiss(cache: number): void {
    this.counters[counter(cache, FALSE_MISSES)] += this.measuring[cache];
  }

  /** @internal */
  startMeasuring(cache: number): void {
    this.measuring[cache] = 1;
  }

  /** @internal */
  setState(cache: number, state: CacheState): void {
    this.settleBroadcasts();
    this.up += Number(state === 'up') - Number(this.states[cache] === 'up');
    this.states[cache] = state;
    for (const listener of this.listeners) listener();
  }

  /** @internal By cache. */
  traffic(): Traffic[] {
    this.settleBroadcasts();
    return Array.from({ length: this.group.caches }, (_, cache) => {
      const of = (offset: number): number => this.counters[counter(cache, offset)];
      return {
        messages: { query: 2 * of(QUERIES), fetch: 2 * of(FETCHES), update: of(UPDATES) },
        messageBytes: {
          query: QUERY_AND_REPLY_BYTES * of(QUERIES) + 2 * of(QUERY_URL_BYTES),
          fetch: of(FETCH_BYTES),
          update: of(UPDATE_BYTES),
        },
        falseHits: of(FALSE_HITS),
        falseMisses: of(FALSE_MISSES),
        forPeers: {
          requests: of(FETCHES_ANSWERED),
          queries: of(QUERIES_ANSWERED),
          bytes: of(BYTES_SENT),
        },
      };
    });
  }

  /** @internal */
  protected exchange(cache: number, peer: number, object: number, replyBytes: number): void {
    const host = this.hostOf[peer];
    if (this.measuring[cache] === 0 || (host === cache && host !== peer)) return;
    const counters = this.counters;
    counters[counter(cache, FETCHES)]++;
    counters[counter(cache, FETCH_BYTES)] += this.urlBytes[object] + replyBytes;
    counters[counter(host, FETCHES_ANSWERED)]++;
    counters[counter(host, BYTES_SENT)] += replyBytes;
  }

  /** Broadcasts become queries only when the group changes, so that one costs the same at any M. */
  private settleBroadcasts(): void {
    const { counters, states } = this;
    const all = states.reduce((count, _, cache) => count + counters[counter(cache, BROADCASTS)], 0);
    states.forEach((state, cache) => {
      if (state !== 'up') return;
      const own = counters[counter(cache, BROADCASTS)];
      const urlBytes = counters[counter(cache, BROADCAST_URL_BYTES)];
      counters[counter(cache, QUERIES)] += (this.up - 1) * own;
      counters[counter(cache, QUERY_URL_BYTES)] += (this.up - 1) * urlBytes;
      counters[counter(cache, QUERIES_ANSWERED)] += all - own;
      counters[counter(cache, BROADCASTS)] = counters[counter(cache, BROADCAST_URL_BYTES)] = 0;
    });
  }
}
