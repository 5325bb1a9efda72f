// Objects in classes of neighbouring ranks. A class spans at most 1/fineness of its rank, so its
// objects are all but equally popular, and a sum over a billion objects has some thousand terms.
// The error is of the order of (exponent ÷ fineness)² ÷ 12. Below 2 × fineness there is none.
import { firstIndex } from '../support/columns.js';

export interface Catalogue {
  objects: number;
  /** By class: its first object, counted from 1, and how many it has. */
  first: Float64Array;
  count: Float64Array;
}

/** Objects' lengths by rank. A list shorter than the catalogue repeats. */
export type Lengths = ArrayLike<number>;

export interface Cuts {
  /** Rankings that are rotated by these offsets get classes as fine as the plain one. */
  offsets?: readonly number[];
  /** Objects that get a class of their own. */
  alone?: readonly number[];
}

export function catalogueOf(objects: number, fineness: number, cuts: Cuts = {}): Catalogue {
  const { offsets = [0], alone = [] } = cuts;
  const edges = [1, ...alone.flatMap((object) => [object, (object % objects) + 1])];
  for (const offset of new Set(offsets)) {
    for (let rank = 1; rank <= objects; rank += Math.max(1, Math.floor(rank / fineness))) {
      edges.push(((rank - 1 + offset) % objects) + 1);
    }
  }
  const first = Float64Array.from(edges)
    .sort()
    .filter((edge, i, sorted) => edge !== sorted[i - 1]);
  return { objects, first, count: first.map((edge, i) => (first[i + 1] ?? objects + 1) - edge) };
}

/** For models that are cheap by class: every object on its own, or else an error near 10⁻⁸. */
export function fineCatalogue(objects: number, alone: readonly number[]): Catalogue {
  return catalogueOf(objects, objects <= 50_000 ? Infinity : 2048, { alone });
}

export function classOf({ first }: Catalogue, object: number): number {
  return object >= first[first.length - 1]
    ? first.length - 1
    : firstIndex(first, (edge) => edge > object) - 1;
}

/** Σ weight × term over the classes. */
export function total(weights: Float64Array, term: (i: number) => number): number {
  let result = 0;
  for (let i = 0; i < weights.length; i++) result += weights[i] * term(i);
  return result;
}

/** Rarer objects count as never requested: the time they need would overflow a double. */
const RAREST = 1e-280;

function normalised({ count }: Catalogue, weights: Float64Array): Float64Array {
  const all = total(count, (i) => weights[i]);
  return weights.map((weight) => (weight / all < RAREST ? 0 : weight / all));
}

/** The rank of a class's first object, where rank 1 is object offset + 1. */
function rankOf({ objects, first }: Catalogue, i: number, offset: number): number {
  return ((first[i] - 1 - offset + objects) % objects) + 1;
}

/** By class, the chance that a request is for one given object of it. */
export function zipfShares(catalogue: Catalogue, exponent: number, offset = 0): Float64Array {
  const meanWeights = catalogue.count.map((n, i) => {
    const middle = rankOf(catalogue, i, offset) + (n - 1) / 2;
    const curvature = (exponent * (exponent + 1) * (n * n - 1)) / (24 * middle * middle);
    return middle ** -exponent * (1 + curvature);
  });
  return normalised(catalogue, meanWeights);
}

/** The same for the law κ^rank, which falls too fast for classes of more than one object. */
export function geometricShares(catalogue: Catalogue, kappa: number): Float64Array {
  return normalised(
    catalogue,
    catalogue.first.map((rank) => kappa ** (rank - 1)),
  );
}

/** By class, the sum of a measure of its objects' lengths: by default, their total length. */
export function volumesOf(
  { first, count }: Catalogue,
  lengths: Lengths,
  measure = (length: number): number => length,
): Float64Array {
  if (lengths.length === 1) return count.map((n) => n * measure(lengths[0]));
  return count.map((n, i) => {
    let volume = 0;
    for (let k = first[i] - 1; k < first[i] - 1 + n; k++) {
      volume += measure(lengths[k % lengths.length]);
    }
    return volume;
  });
}

/** The mean of `values` over the requests; over their bytes, if the weights are volumes. */
export function meanOver(
  weights: Float64Array,
  shares: Float64Array,
  values: Float64Array,
): number {
  return total(weights, (i) => shares[i] * values[i]) / total(weights, (i) => shares[i]);
}
