// What each URL of a sample stands for. URLs are put in strata by their requests in the census, which
// gives each stratum's true total. The weights bring the sample up to those totals, as SHARDS does with
// the one total of requests (Waldspurger et al., 2015).
import { indices, sum } from '../../support/collections.js';
import { sharedColumn } from '../../support/columns.js';
import { hashBytes, nameBytes, viewOf } from '../../support/interner.js';
import { beyondSample, type Census } from '../../trace/census.js';
import { hasOriginTimes, type Trace } from '../../trace/trace.js';

export const MEASURES = ['requests', 'originTimeMs', 'bytes'] as const;
export type Measure = (typeof MEASURES)[number];

/** The stratum of the URLs that the census lacks. */
export const TAIL = 0;
/** The stratum of the most requested URLs. */
export const TOP = 1;
/** A stratum spans this factor in requests, or more if it needs that for enough sampled URLs. */
const SPAN = 4;
const ENOUGH_URLS = 20;
/**
 * In an ideal cache the most requested objects hit most, so only the next most requested can stand
 * for them. Under a proxy any of them may be uncacheable, and it takes more to show that.
 */
const AT_THE_TOP = { ideal: 5, underProxy: ENOUGH_URLS };
const LEAST_URLS = 3;

/** One measure's amounts. In the census's strata those are the census's, and in the tail requests. */
export interface Amounts {
  /** By URL. */
  ofUrl: Float64Array;
  // By stratum
  weight: number[];
  /** The sum of the squares, over the URLs that the sample lacks. */
  unsampledSquares: number[];
  /** The share of the top stratum that is for URLs far more requested than any in the sample. */
  unmatchedShare: number;
  /** The total of replies far larger, or slower, than any in the sample. */
  unseen: number;
}

export interface Strata extends Record<Measure, Amounts> {
  /** By URL. */
  stratumOf: Uint8Array;
  /** The URLs of the strata but the tail, sampled or not. */
  popular: Record<'requests' | 'sizeBytes', Float64Array>;
  /** The share of requests for URLs of which the sample has too few to stand for. */
  unknownShare: number;
}

/** What a request for each of the census's URLs is expected to weigh. */
function eachRequest(trace: Trace, census: Census, measure: Measure): (url: number) => number {
  const { rules, fields } = trace.input;
  const rule = rules.originTime;
  const bytes = (url: number): number => (fields.includes('size') ? census.largestBytes[url] : 1);
  if (measure === 'bytes') return bytes;
  if (measure === 'requests' || !hasOriginTimes(trace)) return () => 1;
  if (typeof rule === 'object')
    return (url) => 1 + rule.roundTripMs + (1000 * bytes(url)) / rule.bytesPerSecond;
  // The largest time says little of the median.
  const isLargest = rule === 'largest' && (trace.http === undefined || rules.largestGiven);
  return isLargest ? (url) => census.largestMs[url] || 1 : () => 1;
}

function unseenAmount({ input }: Trace, { totals }: Census, measure: Measure): number {
  const rule = input.rules.originTime;
  if (measure === 'requests') return 0;
  if (measure === 'bytes') return beyondSample(totals.bytes);
  return typeof rule === 'object'
    ? (1000 * beyondSample(totals.bytes)) / rule.bytesPerSecond
    : beyondSample(totals.ms);
}

/** `members` are places in the census, in its order. Each stratum but the last has enough that are sampled. */
function split(
  members: number[],
  { requests }: Census,
  isSampled: (at: number) => boolean,
  atTheTop: number,
): number[][] {
  const strata: number[][] = [[]];
  let [sampled, least] = [0, Infinity];
  for (const at of members) {
    if (sampled >= (strata.length === 1 ? atTheTop : ENOUGH_URLS) && requests[at] < least) {
      strata.push([]);
      [sampled, least] = [0, requests[at] / SPAN];
    }
    strata[strata.length - 1].push(at);
    sampled += Number(isSampled(at));
  }
  if (sampled < ENOUGH_URLS && strata.length > 1) strata.push(strata.splice(-2).flat());
  return strata.length === 1 && sampled < LEAST_URLS ? [] : strata;
}

function stratify(trace: Trace, census: Census): Strata {
  const { counts, input, urls } = trace;
  const requestsOf = new Float64Array(urls.ends.length);
  for (let i = 0; i < trace.object.length; i++) requestsOf[trace.url[trace.object[i]]]++;
  const places = new Map(census.hash.map((hash, at) => [hash, at]));
  /** By place in the census. */
  const urlAt = new Map<number, number>();
  requestsOf.forEach((requests, url) => {
    if (requests < 2) return;
    const name = nameBytes(urls, url);
    const at = places.get(hashBytes(viewOf(name), 0, name.length));
    if (at !== undefined) urlAt.set(at, url);
  });

  // An object that never shows a size is left out of the whole log too.
  const all = indices(census.hash.length);
  const isUnsized = (at: number): boolean =>
    input.fields.includes('size') && census.largestBytes[at] === 0;
  const requestsIn = (some: number[]): number => sum(some.map((at) => census.requests[at]));
  const { 'not-sampled': unsampled = 0, 'no-size': dropped = 0 } = counts.skipped;
  const unsized = all.filter(isUnsized);
  const droppedInTail =
    dropped -
    requestsIn(unsized.filter((at) => census.hash[at] >>> 0 < input.rules.sample * 2 ** 32));
  const total = counts.requests + unsampled + dropped - requestsIn(unsized);

  const sized = all.filter((at) => !isUnsized(at));
  const head = split(
    sized,
    census,
    (at) => urlAt.has(at),
    AT_THE_TOP[trace.http ? 'underProxy' : 'ideal'],
  );
  const sampled = head.map((members) => members.filter((at) => urlAt.has(at)));
  const urlsOf = (some: number[]): number[] => some.flatMap((at) => urlAt.get(at) ?? []);
  const kept = sampled.map((some) => sum(urlsOf(some).map((url) => requestsOf[url])));
  const inHead = sum(
    head.map((members, i) => (requestsIn(members) * kept[i]) / requestsIn(sampled[i])),
  );
  const tailWeight =
    Math.max(0, total - inHead) / (counts.requests - sum(kept) + Math.max(0, droppedInTail) || 1);

  const [top = []] = head;
  const unmatched = top.filter((at) => census.requests[at] > SPAN * census.requests[sampled[0][0]]);

  const stratumOf = sharedColumn(Uint8Array, requestsOf.length);
  sampled.forEach((some, i) => urlsOf(some).forEach((url) => (stratumOf[url] = i + 1)));
  const [requests, originTimeMs, bytes] = MEASURES.map((measure): Amounts => {
    const each = eachRequest(trace, census, measure);
    const amountAt = (at: number): number => census.requests[at] * each(at);
    const ofUrl = sharedColumn(Float64Array, requestsOf.length);
    ofUrl.set(requestsOf);
    for (const at of sampled.flat()) ofUrl[urlAt.get(at) as number] = amountAt(at);
    return {
      ofUrl,
      weight: [
        tailWeight,
        ...head.map((members, i) => sum(members.map(amountAt)) / sum(sampled[i].map(amountAt))),
      ],
      unsampledSquares: [
        0,
        ...head.map((members) => sum(members.map((at) => (urlAt.has(at) ? 0 : amountAt(at) ** 2)))),
      ],
      unmatchedShare: sum(unmatched.map(amountAt)) / sum(top.map(amountAt)) || 0,
      unseen: unseenAmount(trace, census, measure),
    };
  });
  return {
    requests,
    originTimeMs,
    bytes,
    stratumOf,
    popular: {
      requests: Float64Array.from(head.flat(), (at) => census.requests[at]),
      sizeBytes: Float64Array.from(head.flat(), eachRequest(trace, census, 'bytes')),
    },
    unknownShare: head.length === 0 ? requestsIn(sized) / total : 0,
  };
}

const known = new WeakMap<Trace, Strata>();

/** Nothing unless the trace is a sample with a census. */
export function strataOf(trace: Trace): Strata | undefined {
  const { census } = trace.input;
  if (census !== undefined && !known.has(trace)) known.set(trace, stratify(trace, census));
  return known.get(trace);
}
