// What the result tags show of each object. Each file's copy of the object is followed through the
// log. A request that comes after a fetch is a trial of whether the object was stored, a hit shows
// that its lifetime is longer than the copy's age, and a revalidation that it is no longer.
import { RESULTS } from '../../trace/exchanges.js';
import { NEVER_STALE, REQUEST } from '../../trace/http.js';
import { endMs, type History, isWholeFetch, KIND } from './history.js';

/** Trials are binned by the requests since the copy's last use, two bins to a doubling. */
export const TRIAL_BINS = 64;
/** Added to a trial's bin if the copy was there. */
export const FOUND_TRIAL = TRIAL_BINS;

export interface Evidence {
  // By object
  /** 1 if some cache had a copy. */
  found: Uint8Array;
  /** 1 if a proxy said that it would not store it. */
  passed: Uint8Array;
  /** leastS ≤ lifetime ≤ mostS. */
  leastS: Uint32Array;
  mostS: Uint32Array;
  /** Object o's trials are those from `firstTrial[o]` to just before `firstTrial[o + 1]`. */
  firstTrial: Int32Array;

  trials: Uint8Array;
}

/** HTTP counts ages in whole seconds. */
const second = (ms: number): number => Math.floor(ms / 1000);

/** `graceS` is given if a hit may have been on a stale copy, and have renewed it. */
export function evidenceOf(history: History, graceS?: number): Evidence {
  const { trace, objects, first, source, startMs, turn, result, kind, facts, hasTimes } = history;
  const found = new Uint8Array(objects);
  const passed = new Uint8Array(objects);
  const leastS = new Uint32Array(objects);
  const mostS = new Uint32Array(objects).fill(NEVER_STALE);
  const firstTrial = new Int32Array(objects + 1);
  const trials = new Uint8Array(first[objects]);
  let trialCount = 0;

  // By file: the object that it is believed to have a copy of, and what is known of that copy.
  const files = trace.input.files.length;
  const held = new Int32Array(files).fill(-1);
  const readyMs = new Float64Array(files);
  const usedTurn = new Int32Array(files);
  const usedMs = new Float64Array(files);
  const bornS = new Float64Array(files);
  /** 0 if the copy may be older than `bornS` says. */
  const exact = new Uint8Array(files);
  /** When the last fetch or revalidation that is under way will end, or NaN. */
  const renewalMs = new Float64Array(files);
  const hold = (file: number, object: number, ready: number, born: number, known: 0 | 1): void => {
    held[file] = object;
    readyMs[file] = ready;
    bornS[file] = second(born);
    exact[file] = known;
    renewalMs[file] = NaN;
  };
  /** By request: the age of a copy that was revalidated, if it is known. */
  const revalidatedS = new Int32Array(first[objects]).fill(-1);

  for (let object = 0; object < objects && history.hasTags; object++) {
    for (let at = first[object]; at < first[object + 1]; at++) {
      if (result[at] === RESULTS.pass) passed[object] = 1;
      if (result[at] === RESULTS.pass || result[at] === RESULTS.unknown) continue;
      const file = source[at];
      const start = startMs[at];
      const end = endMs(history, at);
      const wasFound = (kind[at] & KIND.found) !== 0;
      if (held[file] === object && renewalMs[file] <= start) {
        hold(file, object, readyMs[file], renewalMs[file], 1);
      }
      const ready = held[file] === object && readyMs[file] <= start;
      if (ready && result[at] !== RESULTS.reload) {
        const bin = Math.floor(2 * Math.log2(1 + turn[at] - usedTurn[file]));
        trials[trialCount++] = wasFound ? bin + FOUND_TRIAL : bin;
      }

      if (wasFound) {
        found[object] = 1;
        // A copy from before the log is at least as old as the first sight of it.
        const idleS = held[file] === object ? second(start) - second(usedMs[file]) : 0;
        if (held[file] !== object) hold(file, object, start, start, 0);
        usedMs[file] = start;
        usedTurn[file] = turn[at];
        const ageS = Math.max(0, second(start) - bornS[file]);
        if (kind[at] & KIND.revalidation) {
          if (exact[file] && hasTimes) revalidatedS[at] = Math.min(ageS, 2 ** 31 - 1);
        } else if (graceS !== undefined) {
          // Any earlier hit may have renewed the copy, so only the time since the last use counts.
          leastS[object] = Math.max(leastS[object], 1, Math.min(idleS - graceS, NEVER_STALE));
        } else {
          // During a renewal, the hit may have been on the new copy.
          const shownS = Number.isNaN(renewalMs[file]) ? ageS + 1 : 1;
          leastS[object] = Math.max(leastS[object], Math.min(shownS, NEVER_STALE));
        }
      } else if (ready) held[file] = -1;

      if (result[at] === RESULTS.sibling) {
        found[object] = 1;
        if (held[file] !== object && facts[at] & REQUEST.whole) {
          // The copy is as old as the sibling's.
          hold(file, object, end, start, 0);
          usedTurn[file] = turn[at];
        }
      } else if (result[at] === RESULTS.unmodified || isWholeFetch(history, at)) {
        if (held[file] !== object) hold(file, object, end, end, 1);
        readyMs[file] = Math.min(readyMs[file], end);
        usedMs[file] = end;
        usedTurn[file] = turn[at];
        if (!(renewalMs[file] > end)) renewalMs[file] = end;
      }
    }
    firstTrial[object + 1] = trialCount;

    for (let at = first[object]; at < first[object + 1]; at++) {
      if (revalidatedS[at] < 0) continue;
      // An older copy was served as fresh, so the client must have asked for this (max-age=0).
      if (revalidatedS[at] < leastS[object]) facts[at] |= REQUEST.revalidate;
      else mostS[object] = Math.min(mostS[object], revalidatedS[at]);
    }
  }
  return { found, passed, leastS, mostS, firstTrial, trials };
}
