// Running sums over a trace's requests, for warnings that must not need its exchanges.
import { isWholeMiss } from '../log/results.js';
import { occurrences } from '../support/columns.js';
import { ABORTED_RESULT, RESULTS } from './exchanges.js';

export interface ReplyTotals {
  /** Requests whose tag says that a stale copy was found: unmodified, modified or stale. */
  revalidations: number;
  /** Status 304. */
  notModified: number;
  /** Status 206. */
  ranges: number;
  aborts: number;
  /** Whole replies that were no hits. */
  fetches: number;
  /** Their elapsed times, as logged. */
  fetchMs: number;
  /**
   * The same if each took its object's largest time. Where trace files were merged, a fetch counts
   * with the largest time in its own file.
   */
  largestFetchMs: number;
  /** The most requested small objects, and those of them that were fetched again nearly every time. */
  popular: number;
  popularRefetched: number;
}

export function noTotals(): ReplyTotals {
  return {
    revalidations: 0,
    notModified: 0,
    ranges: 0,
    aborts: 0,
    fetches: 0,
    fetchMs: 0,
    largestFetchMs: 0,
    popular: 0,
    popularRefetched: 0,
  };
}

/** Counts a request, or with a `weight` of −1 takes it out again. Returns whether it is a fetch. */
export function countReply(
  totals: ReplyTotals,
  result: number,
  status: number,
  elapsedMs: number,
  weight: number,
): boolean {
  const kind = result & ~ABORTED_RESULT;
  if (kind === RESULTS.unmodified || kind === RESULTS.modified || kind === RESULTS.stale) {
    totals.revalidations += weight;
  }
  if (status === 304) totals.notModified += weight;
  if (status === 206) totals.ranges += weight;
  if (kind !== result) totals.aborts += weight;
  if (!isWholeMiss(result, status)) return false;
  totals.fetches += weight;
  totals.fetchMs += weight * elapsedMs;
  return true;
}

export function addTotals(totals: ReplyTotals, more: ReplyTotals): void {
  for (const key of Object.keys(totals) as (keyof ReplyTotals)[]) totals[key] += more[key];
}

/** The top 1% by requests, if they have ten or more and fit in Squid's memory, are in any cache that may store them. */
const POPULAR = { share: 0.01, requests: 10, bytes: 512 * 1024, refetched: 0.8 };

/** `url` is by request, and the other columns are by URL. */
export function countPopular(
  totals: ReplyTotals,
  url: Int32Array,
  fetches: Uint32Array,
  sizeBytes: Float64Array,
): void {
  const requests = occurrences(url, sizeBytes.length);
  const often = requests
    .filter((count) => count >= POPULAR.requests)
    .sort()
    .reverse();
  const least = often[Math.floor(POPULAR.share * requests.length)] ?? POPULAR.requests;
  for (let id = 0; id < requests.length; id++) {
    if (requests[id] < least || sizeBytes[id] > POPULAR.bytes) continue;
    totals.popular++;
    if (fetches[id] >= POPULAR.refetched * requests[id]) totals.popularRefetched++;
  }
}
