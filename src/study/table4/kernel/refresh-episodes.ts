// Episodes (see episodes.ts) under `refresh=server`, where any request may move any copy of its object.
//
// A copy is sure to be gone once its cache has, since anyone last requested the object, taken in so
// much that the copy no longer fits. Only copies that can never be dropped count towards that: those
// of episodes that one cache has to itself.
import type { Layout } from '../../../replay/layout.js';
import type { Trace } from '../../../trace/trace.js';
import { markEpisodes, ROUNDS } from './episodes.js';

const END = -1;

/** `staysOn` says by time whether the request brings in a copy that can never be dropped. */
function split(trace: Trace, layout: Layout, staysOn: Uint8Array): Int32Array {
  const { object, sizeBytes } = trace;
  const { cacheOf, capacityBytes } = layout;
  const episodeOf = new Int32Array(object.length);
  const takenBytes = new Float64Array(capacityBytes.length);
  // Each object has a chain of the caches that may hold it. A link is a request of that cache's.
  const firstLink = new Int32Array(sizeBytes.length).fill(END);
  const nextLink = new Int32Array(object.length);
  /** By link: what its cache had taken in when the object was last requested. */
  const takenBefore = new Float64Array(object.length);

  for (let time = 0; time < object.length; time++) {
    const id = object[time];
    const size = sizeBytes[id];
    let last = time;
    episodeOf[time] = time;
    for (let link = firstLink[id]; link !== END; link = nextLink[link]) {
      const holder = cacheOf[link];
      if (takenBytes[holder] - takenBefore[link] + size > capacityBytes[holder]) continue;
      episodeOf[time] = episodeOf[link];
      if (holder === cacheOf[time]) continue;
      takenBefore[link] = takenBytes[holder];
      nextLink[last] = link;
      last = link;
    }
    nextLink[last] = END;
    firstLink[id] = time;
    const cache = cacheOf[time];
    if (staysOn[time] && size <= capacityBytes[cache]) takenBytes[cache] += size;
    takenBefore[time] = takenBytes[cache];
  }
  return episodeOf;
}

/** By time: the time of the first request of the same episode. */
export function findRefreshEpisodes(trace: Trace, layout: Layout): Int32Array {
  const { cacheOf } = layout;
  let episodeOf = split(trace, layout, new Uint8Array(cacheOf.length));
  for (let round = 0; round < ROUNDS; round++) {
    const known = episodeOf;
    const isShared = markEpisodes(known, (time, last) => cacheOf[time] !== cacheOf[last]);
    const staysOn = isShared.map((shared, time) => Number(!shared && known[time] === time));
    episodeOf = split(trace, layout, staysOn);
  }
  return episodeOf;
}
