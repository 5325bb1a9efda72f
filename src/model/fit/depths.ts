// Where each request finds its object in an LRU order (Mattson et al., 1970). One pass answers for
// caches of every size. A Fenwick tree over a stream's requests marks each object's latest one.
import { requireMemory } from '../../support/columns.js';
import type { Trace } from '../../trace/trace.js';

/** By request, an LRU order just before it. */
export interface Depths {
  /** The requested object's place from the top, which is 1; 0 if it is not in the order. */
  place: Uint32Array;
  /** How many objects the order has. */
  length: Uint32Array;
}

/** Each pair has the requests that make an order and those that look into it, both ascending. */
export function depthsIn(
  { object, counts }: Trace,
  pairs: readonly (readonly [making: Int32Array, looking: Int32Array])[],
): Depths {
  requireMemory(12 * counts.requests + 4 * counts.objects);
  const [place, length] = [new Uint32Array(counts.requests), new Uint32Array(counts.requests)];
  const latest = new Int32Array(counts.objects);
  for (const [making, looking] of pairs) {
    const tree = new Int32Array(making.length + 1);
    const add = (at: number, amount: number): void => {
      for (; at < tree.length; at += at & -at) tree[at] += amount;
    };
    let [made, objects] = [0, 0];
    for (const request of looking) {
      while (made < making.length && making[made] < request) {
        const id = object[making[made++]];
        if (latest[id] === 0) objects++;
        else add(latest[id], -1);
        add((latest[id] = made), 1);
      }
      length[request] = objects;
      if (latest[object[request]] === 0) continue;
      place[request] = objects;
      for (let at = latest[object[request]] - 1; at > 0; at -= at & -at) place[request] -= tree[at];
    }
    for (const request of making) latest[object[request]] = 0;
  }
  return { place, length };
}
