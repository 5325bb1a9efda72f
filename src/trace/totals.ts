// Running sums over a trace's requests, for warnings that must not need its exchanges.
import { isWholeMiss } from '../log/results.js';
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
