// What no policy beats with a given amount of storage: PFOO-L (Berger, Beckmann and Harchol-Balter,
// 2018). A hit needs its object to be held somewhere since the request for it before, which costs
// its size × the requests in between. N requests offer N × the capacity in all, and the bound
// spends that on the hits that gain most for their cost.
import type { StorageModel } from '../cache/storage.js';
import { Random } from '../support/random.js';
import { REQUEST } from '../trace/http.js';
import type { Trace } from '../trace/trace.js';
import type { Ceiling } from './ceiling.js';
import type { Measured } from './tally.js';

/** The same figures as the ceiling's, for storage of a limited size. */
export type Bound = Ceiling;

/**
 * By request, the first later one at which the object that it stored counts against the capacity.
 * A store that is trimmed now and then holds any amount until its next trim.
 */
function chargedFrom(trace: Trace, { trimPeriod }: StorageModel): (request: number) => number {
  if (trimPeriod === undefined || !trace.input.fields.includes('time')) return (i) => i + 1;
  const { timeMs } = trace;
  const nextTrims = new Int32Array(timeMs.length).fill(timeMs.length);
  // The period never goes back, as the clock does not.
  let [start, period] = [0, -Infinity];
  timeMs.forEach((ms, request) => {
    const own = trimPeriod(ms, timeMs[0]);
    if (own <= period) return;
    nextTrims.fill(request, start, request);
    [start, period] = [request, own];
  });
  return (request) => nextTrims[request];
}

/**
 * The most that `budget` buys of some requests' gains, the last in part. It selects as quickselect
 * does, so it takes linear time, and reorders `requests`.
 */
function mostGain(
  requests: Int32Array,
  costs: Float64Array,
  gainOf: (request: number) => number,
  budget: number,
): number {
  const random = new Random(0);
  const priceOf = (request: number): number => costs[request] && costs[request] / gainOf(request);
  let [low, high, gained] = [0, requests.length, 0];
  while (low < high) {
    const pivot = priceOf(requests[low + random.below(high - low)]);
    let [cheapEnd, dearStart] = [low, high];
    let [cheapCost, cheapGain, equalCost, equalGain] = [0, 0, 0, 0];
    for (let at = low; at < dearStart;) {
      const request = requests[at];
      const price = priceOf(request);
      if (price > pivot) {
        requests[at] = requests[--dearStart];
        requests[dearStart] = request;
      } else if (price < pivot) {
        requests[at++] = requests[cheapEnd];
        requests[cheapEnd++] = request;
        cheapCost += costs[request];
        cheapGain += gainOf(request);
      } else {
        at++;
        equalCost += costs[request];
        equalGain += gainOf(request);
      }
    }
    if (cheapCost > budget) {
      high = cheapEnd;
      continue;
    }
    budget -= cheapCost;
    gained += cheapGain;
    if (equalCost > budget) return gained + (equalGain * budget) / equalCost;
    budget -= equalCost;
    gained += equalGain;
    low = dearStart;
  }
  return gained;
}

/**
 * Only measured requests gain, and holding an object is free until the first of them. Under a
 * proxy, the requests that the ceiling counts as misses gain nothing.
 */
export function bound(
  trace: Trace,
  { cacheOf, measuredFrom }: Measured,
  capacityBytes: number,
  model: StorageModel,
): Bound {
  const { object, sizeBytes, originTimeMs, http } = trace;
  const bytesOf = (i: number): number => (http ? http.sentBytes[i] : sizeBytes[object[i]]);
  const timeOf = (i: number): number => originTimeMs[object[i]];
  const firstCharged = chargedFrom(trace, model);
  const firstMeasured = cacheOf.findIndex((cache, i) => i >= measuredFrom[cache]);
  const stored = new Uint8Array(sizeBytes.length);
  const previous = new Int32Array(sizeBytes.length);
  const costs = new Float64Array(object.length);
  const possibleHits = new Int32Array(object.length);
  let [count, requests, bytes, ms] = [0, 0, 0, 0];
  for (let i = 0; i < object.length; i++) {
    const id = object[i];
    const facts = http === undefined ? REQUEST.whole : http.facts[i];
    if (i >= measuredFrom[cacheOf[i]]) {
      requests++;
      bytes += bytesOf(i);
      ms += timeOf(i);
      if (stored[id] === 1 && (facts & (REQUEST.reload | REQUEST.revalidate)) === 0) {
        const from = Math.max(firstCharged(previous[id]), firstMeasured);
        costs[i] = sizeBytes[id] * Math.max(0, i + 1 - from);
        possibleHits[count++] = i;
      }
    }
    if (facts & REQUEST.whole) stored[id] = http === undefined ? 1 : http.storable[id];
    previous[id] = i;
  }
  const budget = (object.length - firstMeasured) * capacityBytes;
  const most = (gainOf: (request: number) => number): number =>
    mostGain(possibleHits.subarray(0, count), costs, gainOf, budget);
  return {
    hitRatio: most(() => 1) / requests,
    byteHitRatio: most(bytesOf) / (bytes || 1),
    latency: (ms - most(timeOf)) / ms,
  };
}
