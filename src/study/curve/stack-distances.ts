// The hit ratio of one LRU cache at every size, in one pass (Mattson et al., 1970). A request hits if
// the object and all that were requested since its last request fit. A Fenwick tree over the
// requests holds each object's size at its latest request, and so gives those bytes.
import { setImmediate } from 'node:timers/promises';
import { firstIndex, requireMemory } from '../../support/columns.js';
import type { Watcher } from '../../support/progress.js';
import { requestedBytes } from '../../trace/coverage.js';
import type { Trace } from '../../trace/trace.js';

export interface CurvePoint {
  sizeBytes: number;
  hitRatio: number;
  byteHitRatio: number;
}

const REQUESTS_A_STEP = 2 ** 18;

/** Hits and hit bytes by the first of some ascending sizes that gives them. */
async function firstHits(
  trace: Trace,
  sizes: Float64Array,
  largestBytes: number,
  { signal, onProgress }: Watcher,
): Promise<[Float64Array, Float64Array]> {
  const { object, sizeBytes } = trace;
  requireMemory(8 * object.length + 4 * sizeBytes.length);
  const tree = new Float64Array(object.length + 1);
  const latest = new Int32Array(sizeBytes.length);
  const [hits, bytes] = [new Float64Array(sizes.length + 1), new Float64Array(sizes.length + 1)];
  const add = (place: number, amount: number): void => {
    for (; place < tree.length; place += place & -place) tree[place] += amount;
  };
  let seenBytes = 0;
  const request = (place: number): void => {
    const id = object[place - 1];
    const size = sizeBytes[id];
    if (size > largestBytes) return;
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
  };
  for (let done = 0; done < object.length;) {
    for (const end = Math.min(object.length, done + REQUESTS_A_STEP); done < end;) request(++done);
    onProgress?.({ stage: 'replaying', done, total: object.length });
    await setImmediate();
    signal?.throwIfAborted();
  }
  return [hits, bytes];
}

/**
 * Objects over `largestBytes` are never stored. A replay lets an object that is larger than the cache
 * evict nothing, whereas here it empties the cache, so below the largest object's size the curve is
 * a lower bound.
 */
export async function curveOf(
  trace: Trace,
  sizes: Float64Array,
  largestBytes: number,
  watcher: Watcher,
): Promise<CurvePoint[]> {
  const [hits, bytes] = await firstHits(trace, sizes, largestBytes, watcher);
  const allBytes = requestedBytes(trace);
  let [hitsSoFar, bytesSoFar] = [0, 0];
  return Array.from(sizes, (sizeBytes, i) => ({
    sizeBytes,
    hitRatio: (hitsSoFar += hits[i]) / trace.object.length,
    byteHitRatio: (bytesSoFar += bytes[i]) / allBytes,
  }));
}
