// What the textbook workloads share: a client for each cache, a fixed set of objects, and sizes.
import { indices } from '../support/collections.js';
import { requireMemory } from '../support/columns.js';
import type { Random } from '../support/random.js';
import type { SyntheticRequest } from './squid-log.js';

export interface Streams {
  requests: number;
  objects: number;
  /** By cache, in requests a second. */
  rates: number[];
  sizes: 'unit' | 'lognormal';
}

/** A request for an object by a cache's client, some seconds after the start. */
export interface Arrival {
  seconds: number;
  cache: number;
  object: number;
}

export const START_MS = Date.UTC(2007, 0, 9);
const MEDIAN_BYTES = 8192;
const SIZE_SPREAD = 1.5;
const ROUND_TRIP_MS = 100;
const BYTES_PER_MS = 1000;

/** A lognormal factor with median 1, from two uniform numbers. */
export function lognormal(spread: number, random: Random): number {
  const radius = Math.sqrt(-2 * Math.log(1 - random.next()));
  return Math.exp(spread * radius * Math.cos(2 * Math.PI * random.next()));
}

/**
 * The log opens with one request from each client in turn, so that `--assign round-robin` gives
 * client k to cache k whatever the rates.
 */
export function* requestsOf(
  { requests, objects, rates, sizes }: Streams,
  random: Random,
  opening: (cache: number) => number,
  next: () => Arrival,
): Iterable<SyntheticRequest> {
  const sized = sizes === 'unit' ? 0 : objects;
  requireMemory(8 * sized, 'Give fewer --objects.');
  const sizeOf = new Float64Array(sized).map(() =>
    Math.ceil(MEDIAN_BYTES * lognormal(SIZE_SPREAD, random)),
  );
  const first = indices(rates.length).map((cache) => ({
    seconds: 0,
    cache,
    object: opening(cache),
  }));
  for (let i = 0; i < requests; i++) {
    const { seconds, cache, object } = first[i] ?? next();
    const sizeBytes = sizes === 'unit' ? 1 : sizeOf[object];
    yield {
      timeMs: START_MS + Math.floor(1000 * seconds),
      elapsedMs: ROUND_TRIP_MS + Math.floor(sizeBytes / BYTES_PER_MS),
      client: cache,
      host: 0,
      object: object + 1,
      sizeBytes,
    };
  }
}
