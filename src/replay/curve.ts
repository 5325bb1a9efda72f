// The hit ratio of one LRU cache at every size, in one pass (Mattson et al., 1970). A request hits if
// the object and all that were requested since its last request fit. A Fenwick tree over the
// requests holds each object's size at its latest request, and so gives those bytes.
import { sum } from '../support/collections.js';
import { firstIndex, requireMemory } from '../support/columns.js';
import type { Trace } from '../trace/trace.js';

export interface CurvePoint {
  sizeBytes: number;
  hitRatio: number;
  byteHitRatio: number;
}

/** Hits and hit bytes by the first of some ascending sizes that gives them. */
function firstHits(
  trace: Trace,
  sizes: Float64Array,
  largestBytes: number,
): [Float64Array, Float64Array] {
  const { object, sizeBytes } = trace;
  requireMemory(8 * object.length + 4 * sizeBytes.length);
  const tree = new Float64Array(object.length + 1);
  const latest = new Int32Array(sizeBytes.length);
  const [hits, bytes] = [new Float64Array(sizes.length + 1), new Float64Array(sizes.length + 1)];
  const add = (place: number, amount: number): void => {
    for (; place < tree.length; place += place & -place) tree[place] += amount;
  };
  let seenBytes = 0;
  for (let place = 1; place <= object.length; place++) {
    const id = object[place - 1];
    const size = sizeBytes[id];
    if (size > largestBytes) continue;
    if (latest[id] === 0) {
      seenBytes += size;
    } else {
      let needed = seenBytes;
      for (let older = latest[id] - 1; older > 0; older -= older & -older) needed -= tree[older];
      const at = firstIndex(sizes, (capacity) => capacity >= needed);
      hits[at]++;
      bytes[at] += size;
      add(latest[id], -size);
    }
    add((latest[id] = place), size);
  }
  return [hits, bytes];
}

/**
 * Objects over `largestBytes` are never stored. A replay lets an object that is larger than the cache
 * evict nothing, whereas here it empties the cache, so below the largest object's size the curve is
 * a lower bound.
 */
export function curveOf(trace: Trace, sizes: Float64Array, largestBytes: number): CurvePoint[] {
  const [hits, bytes] = firstHits(trace, sizes, largestBytes);
  let allBytes = 0;
  for (const id of trace.object) allBytes += trace.sizeBytes[id];
  return Array.from(sizes, (sizeBytes, i) => ({
    sizeBytes,
    hitRatio: sum(hits.subarray(0, i + 1)) / trace.object.length,
    byteHitRatio: sum(bytes.subarray(0, i + 1)) / allBytes,
  }));
}
