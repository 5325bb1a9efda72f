// Whether each object is storable, and its lifetime. What the log leaves open is estimated for a
// stratum, a group of like objects, and then dealt out evenly among them. That needs no seed, and
// is less noisy than independent draws.
import { indices } from '../../support/collections.js';
import { sharedColumn } from '../../support/columns.js';
import { idsSortedBy } from '../../support/sort.js';
import { RESULTS } from '../../trace/exchanges.js';
import { type HttpColumns, NEVER_STALE } from '../../trace/http.js';
import type { Evidence } from './evidence.js';
import type { Stated } from './headers.js';
import type { History } from './history.js';
import { Intervals, leanLifetimes, Lifetimes, type LifetimeFit } from './lifetimes.js';
import type { ProxyReading } from './reading.js';
import type { Lean } from './shares.js';
import { fitStorable, storableChance, type StorableFit } from './storable.js';

/** Objects up to 32 KB are one class of size, and each further class is 8 times as large. */
const SMALL_BYTES = 4096;
const DOUBLINGS_PER_CLASS = 3;

export interface ObjectsFit extends Pick<Evidence, 'found' | 'passed' | 'leastS' | 'mostS'> {
  hasTimes: boolean;
  storesStale: boolean;
  stated: Stated;
  requests: Uint32Array;
  stratum: Uint8Array;
  /** The objects by stratum, with like ones next to each other. */
  order: Int32Array;
  storable: StorableFit;
  /** By stratum. */
  lifetimes: LifetimeFit[];
}

export type Settled = Pick<HttpColumns, 'storable' | 'lifetimeS'>;

/** The misses of an object above the old cache's limit say nothing of the object. */
function oldLimitBytes(
  { result, status, hasTags }: History,
  found: Uint8Array,
  sizeBytes: Float64Array,
  reading: ProxyReading,
): number {
  let limit = reading.largestBytes(
    hasTags && result.some((said, at) => said === RESULTS.hit && status[at] === 200),
  );
  for (let object = 0; object < found.length; object++) {
    if (found[object]) limit = Math.max(limit, sizeBytes[object]);
  }
  return limit;
}

/** `written` is the reading of the program that wrote the log. */
export function fitObjects(
  history: History,
  evidence: Evidence,
  stated: Stated,
  sizeBytes: Float64Array,
  reading: ProxyReading,
  written: ProxyReading,
): ObjectsFit {
  const { objects, first, hasTimes } = history;
  const { found, passed, leastS, mostS } = evidence;
  const requests = new Uint32Array(objects);
  const stratum = new Uint8Array(objects);
  let strata = 0;
  for (let object = 0; object < objects; object++) {
    const doublings =
      sizeBytes[object] > SMALL_BYTES ? Math.log2(sizeBytes[object] / SMALL_BYTES) : 0;
    // Objects whose headers give a lifetime say nothing of those whose headers give none.
    const isStated = Number.isNaN(stated.lifetimeS[object]) ? 0 : 1;
    stratum[object] = 2 * Math.floor(doublings / DOUBLINGS_PER_CLASS) + isStated;
    strata = Math.max(strata, stratum[object] + 1);
    requests[object] = first[object + 1] - first[object];
  }
  const likeness = [
    { values: requests, descending: true },
    { values: leastS },
    { values: sizeBytes, descending: true },
  ];
  // Without tags nothing is dealt out, so the order within a stratum changes nothing.
  const order = idsSortedBy({ values: stratum }, ...(history.hasTags ? likeness : []));

  const all = new Intervals();
  const byStratum = indices(strata).map(() => new Intervals());
  for (let object = 0; object < objects; object++) {
    if (!Number.isNaN(stated.lifetimeS[object])) continue;
    all.add(leastS[object], mostS[object]);
    byStratum[stratum[object]].add(leastS[object], mostS[object]);
  }
  const overall = all.fit().share;
  const lifetimes = byStratum.map((intervals) => intervals.fit(overall));

  const limitBytes = oldLimitBytes(history, found, sizeBytes, written);
  const isTested = (object: number): boolean =>
    sizeBytes[object] <= limitBytes &&
    stated.storable[object] !== 0 &&
    passed[object] <= found[object];
  const storable = fitStorable(evidence, stratum, strata, isTested);
  return {
    found,
    passed,
    leastS,
    mostS,
    hasTimes,
    storesStale: reading.storesStale,
    stated,
    requests,
    stratum,
    order,
    storable,
    lifetimes,
  };
}

/** 1 or 0 if the log says whether an object is storable, and else −1. Tags overrule headers. */
export function knownStorable({ found, passed, stated }: ObjectsFit, object: number): number {
  return found[object] ? 1 : passed[object] ? 0 : stated.storable[object];
}

/** ½, ¼, ¾, ⅛ … for 1, 2, 3, 4 …, which is van der Corput's sequence. */
function evenQuantile(index: number): number {
  // The index's bits, in reverse.
  let bits = ((index >>> 1) & 0x55555555) | ((index & 0x55555555) << 1);
  bits = ((bits >>> 2) & 0x33333333) | ((bits & 0x33333333) << 2);
  bits = ((bits >>> 4) & 0x0f0f0f0f) | ((bits & 0x0f0f0f0f) << 4);
  bits = ((bits >>> 8) & 0x00ff00ff) | ((bits & 0x00ff00ff) << 8);
  return (((bits >>> 16) | (bits << 16)) >>> 0) / 2 ** 32;
}

export function settleObjects(fit: ObjectsFit, lean: Lean): Settled {
  const { order, leastS, mostS, stated, hasTimes } = fit;
  const storable = sharedColumn(Uint8Array, order.length);
  const lifetimeS = sharedColumn(Uint32Array, order.length).fill(NEVER_STALE);
  let at = 0;
  for (const [stratum, lifetimes] of fit.lifetimes.entries()) {
    const leant = new Lifetimes(leanLifetimes(lifetimes, lean));
    // The chances are added up, and an object is storable when the sum, rounded, reaches a new number.
    let carry = 0.5;
    let draws = 0;
    for (; at < order.length && fit.stratum[order[at]] === stratum; at++) {
      const object = order[at];
      const known = knownStorable(fit, object);
      if (known === 0) continue;
      if (known < 0) {
        carry += storableChance(fit.storable, object, stratum, lean);
        if (carry < 1) continue;
        carry--;
      }
      storable[object] = 1;
      if (!hasTimes) continue;
      // The bounds overrule the headers, since the operator's own rules may have done so.
      lifetimeS[object] = Number.isNaN(stated.lifetimeS[object])
        ? leant.at(leastS[object], mostS[object], evenQuantile(++draws))
        : Math.min(mostS[object], Math.max(leastS[object], stated.lifetimeS[object]));
      if (lifetimeS[object] === 0 && !fit.storesStale) storable[object] = 0;
    }
  }
  return { storable, lifetimeS };
}
