// A Zipf law from how often each object was requested, by maximum likelihood.
//
// Sorting by count does not give the true ranks: luck spreads equally popular objects apart, and
// some objects never show. Taken at face value, that makes the law look steeper than it is. So only
// the leading objects, whose counts lie further apart than their noise, keep their ranks. Each of the
// others is a Poisson count from an unknown rank.
import { sum } from '../../support/collections.js';
import { firstIndex } from '../../support/columns.js';
import { Random } from '../../support/random.js';
import { catalogueOf, total, zipfShares } from '../catalogue.js';
import { findRoot, minimise } from '../numeric.js';

export interface ZipfFit {
  zipf: number;
  /** Including those that were never requested. */
  objects: number;
  /** The largest gap in the top ranks' share of requests, between the data and a sample of the law. */
  distance: number;
}

const STEEPEST_FIT = 8;
/** The catalogue is taken to be at most this many times what was seen of it. */
const MOST_UNSEEN = 100;
const LARGEST_CATALOGUE = 50_000_000;

/** The catalogue from which as many distinct objects are expected as were seen. */
function catalogueSize(exponent: number, requests: number, seen: number): number {
  const excess = (log: number): number => {
    const catalogue = catalogueOf(Math.round(Math.exp(log)), 16);
    const shares = zipfShares(catalogue, exponent);
    return total(catalogue.count, (i) => -Math.expm1(-requests * shares[i])) - seen;
  };
  const most = Math.max(seen, Math.min(MOST_UNSEEN * seen, LARGEST_CATALOGUE));
  const [low, high] = [Math.log(seen), Math.log(most)];
  if (excess(low) > -0.5) return seen;
  return excess(high) <= 0 ? most : Math.round(Math.exp(findRoot(excess, low, high, 1e-7)));
}

/** `counts` fall. Terms that do not depend on the law are left out. */
function likelihood(counts: Uint32Array, requests: number): (exponent: number) => number {
  let leaders = 0;
  while (leaders < counts.length && (leaders + 1) ** 2 <= counts[leaders]) leaders++;
  const objectsWith = new Map<number, number>();
  for (const k of counts.subarray(leaders)) objectsWith.set(k, (objectsWith.get(k) ?? 0) + 1);

  return (exponent) => {
    const objects = catalogueSize(exponent, requests, counts.length);
    const catalogue = catalogueOf(objects, Math.max(64, leaders));
    const means = zipfShares(catalogue, exponent).map((share) => requests * share);
    const logs = means.map(Math.log);
    const logPoisson = (k: number, i: number): number => k * (logs[i] - Math.log(k)) + k - means[i];
    const rest = catalogue.count.subarray(leaders);
    let result = total(rest, (i) => Math.expm1(-means[leaders + i]));
    for (let i = 0; i < leaders; i++) result += logPoisson(counts[i], i);
    for (const [k, times] of objectsWith) {
      const terms = rest.map((_, i) => logPoisson(k, leaders + i));
      const most = terms.reduce((a, b) => Math.max(a, b));
      result += times * (most + Math.log(total(rest, (i) => Math.exp(terms[i] - most))));
    }
    return result;
  };
}

function falling(counts: Uint32Array): Uint32Array {
  return counts
    .filter((count) => count > 0)
    .sort()
    .reverse();
}

/** Sorted counts from the law itself, which carry the same bias as the data's. */
function sampleOf(exponent: number, objects: number, requests: number): Uint32Array {
  const catalogue = catalogueOf(objects, 64);
  const { first, count } = catalogue;
  let mass = 0;
  const reached = zipfShares(catalogue, exponent).map((share, i) => (mass += share * count[i]));
  const [random, counts] = [new Random(0), new Uint32Array(objects)];
  for (let request = 0; request < requests; request++) {
    const target = random.next() * mass;
    const i = firstIndex(reached, (value) => value > target);
    counts[first[i] - 1 + random.below(count[i])]++;
  }
  return falling(counts);
}

/** It needs two objects or more, and a repeat. */
export function fitZipf(requestsByObject: Uint32Array): ZipfFit {
  const counts = falling(requestsByObject);
  const requests = sum(counts);
  const logLikelihood = likelihood(counts, requests);
  // Searching by the root of the exponent puts most of the grid where real exponents lie.
  const root = minimise((x) => -logLikelihood(x * x), 0, Math.sqrt(STEEPEST_FIT), 20, 20).at;
  const zipf = Math.min(STEEPEST_FIT, root * root);
  const objects = catalogueSize(zipf, requests, counts.length);
  const sample = sampleOf(zipf, objects, requests);
  let [gap, widest] = [0, 0];
  for (let rank = 0; rank < counts.length; rank++) {
    gap += counts[rank] - (sample[rank] ?? 0);
    widest = Math.max(widest, Math.abs(gap));
  }
  return { zipf, objects, distance: widest / requests };
}
