// When objects changed at the origin. Only the origin's own replies are compared: a hit may show an
// old version, and a sibling adds headers.
import { RESULTS } from '../../trace/exchanges.js';
import { REQUEST } from '../../trace/http.js';
import { type History, isWholeFetch, KIND, showsObject } from './history.js';

/**
 * Many logs do not mark a transfer that was cut short. In those, smaller replies between two of
 * the same size are taken as cut, rather than as a change and a change back.
 */
export function markCutTransfers(history: History, noiseBytes: number): void {
  const { objects, first, bytes, result, kind, facts, logged } = history;
  for (let at = 0; at < kind.length; at++) if (kind[at] & KIND.cut) return;
  const { contentLength } = history.exchanges.headers;
  // Two stacks of an object's fetches: those not yet judged, and those that no later one exceeds.
  const open = new Int32Array(first[objects]);
  const peaks = new Int32Array(first[objects]);
  for (let object = 0; object < objects; object++) {
    let [opens, height] = [0, 0];
    for (let at = first[object]; at < first[object + 1]; at++) {
      if (!isWholeFetch(history, at)) continue;
      while (height > 0 && bytes[peaks[height - 1]] < bytes[at] - noiseBytes) height--;
      if (height > 0 && bytes[peaks[height - 1]] <= bytes[at] + noiseBytes) {
        const before = peaks[--height];
        while (opens > 0 && open[opens - 1] > before) {
          const dip = open[--opens];
          if (bytes[dip] >= Math.min(bytes[before], bytes[at]) - noiseBytes) continue;
          facts[dip] &= ~REQUEST.whole;
          kind[dip] |= KIND.cut;
        }
      }
      peaks[height++] = at;
      const arrived = (contentLength?.[logged[at]] ?? NaN) <= bytes[at];
      if (!arrived && result[at] !== RESULTS.modified) open[opens++] = at;
    }
  }
}

/** Marks each request at which the origin first showed a new version. */
export function markChanges(history: History, noiseBytes: number): void {
  const { trace, objects, first, bytes, status, result, kind, facts, source, logged } = history;
  const { etag, contentLength } = history.exchanges.headers;
  const differInSize = (a: number, b: number): boolean => {
    const stated = contentLength ? contentLength[logged[a]] - contentLength[logged[b]] : NaN;
    return Number.isNaN(stated) ? Math.abs(bytes[a] - bytes[b]) > noiseBytes : stated !== 0;
  };
  /** By file. What an earlier object left here is below all of this object's requests. */
  const lastContact = new Int32Array(trace.input.files.length).fill(-1);
  for (let object = 0; object < objects; object++) {
    let [lastWhole, lastTag, lastChange] = [-1, 0, -1];
    for (let at = first[object]; at < first[object + 1]; at++) {
      const fetched = (kind[at] & KIND.fetch) !== 0;
      if (!(fetched || result[at] === RESULTS.unmodified) || !showsObject(status[at])) continue;
      const tag = fetched ? (etag?.[logged[at]] ?? 0) : 0;
      const whole = isWholeFetch(history, at);
      const differs =
        tag !== 0 && lastTag !== 0
          ? tag !== lastTag
          : whole && lastWhole >= 0 && differInSize(at, lastWhole);
      // Each cache finds the same change in its turn, so its tag counts only if no change is known
      // since it last asked.
      if (differs || (result[at] === RESULTS.modified && lastChange <= lastContact[source[at]])) {
        facts[at] |= REQUEST.changed;
        lastChange = at;
      }
      if (whole) lastWhole = at;
      lastTag = tag || lastTag;
      lastContact[source[at]] = at;
    }
  }
}
