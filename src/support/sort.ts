// A radix sort. On a million ids it is several times as fast as sorting with a comparison.
const DIGIT_BITS = 11;
const DIGITS = 1 << DIGIT_BITS;
const WORD = 2 ** 32;

function sortByDigit(from: Int32Array, to: Int32Array, shift: number): void {
  const starts = new Int32Array(DIGITS + 1);
  for (let at = 0; at < from.length; at += 2)
    starts[((from[at] >>> shift) & (DIGITS - 1)) + 1] += 2;
  for (let digit = 0; digit < DIGITS; digit++) starts[digit + 1] += starts[digit];
  for (let at = 0; at < from.length; at += 2) {
    const place = (starts[(from[at] >>> shift) & (DIGITS - 1)] += 2);
    to[place - 2] = from[at];
    to[place - 1] = from[at + 1];
  }
}

function rangeOf(keys: Float64Array): { least: number; most: number; isAscending: boolean } {
  let least = keys[0];
  let most = least;
  let isAscending = true;
  for (let i = 0; i < keys.length; i++) {
    if (keys[i] < least) least = keys[i];
    if (keys[i] >= most) most = keys[i];
    else isAscending = false;
  }
  return { least, most, isAscending };
}

function setWords(pairs: Int32Array, keys: Float64Array, origin: number, factor: number): void {
  for (let at = 0; at < pairs.length; at += 2) pairs[at] = (keys[pairs[at + 1]] - origin) * factor;
}

function numberPairs(pairs: Int32Array): void {
  for (let at = 0; at < pairs.length; at += 2) pairs[at + 1] = at >>> 1;
}

function idsIn(pairs: Int32Array): Int32Array {
  const ids = new Int32Array(pairs.length / 2);
  for (let i = 0; i < ids.length; i++) ids[i] = pairs[2 * i + 1];
  return ids;
}

export interface SortKey {
  /** Whole numbers, by id. */
  values: ArrayLike<number>;
  descending?: boolean;
}

/** The ids from 0 up, ordered by the first key, then by the second, and at last by themselves. */
export function idsSortedBy(...keys: SortKey[]): Int32Array {
  const { length } = keys[0].values;
  // Pairs of 32 bits of a key, and an id.
  let [pairs, spare] = [0, 1].map(() => new Int32Array(2 * length));
  numberPairs(pairs);
  for (const { values, descending } of keys.toReversed()) {
    const numbers = values instanceof Float64Array ? values : new Float64Array(values);
    const { least, most, isAscending } = rangeOf(numbers);
    if (isAscending && !descending && keys.length === 1) break;
    for (let unit = 1; unit <= most - least; unit *= WORD) {
      setWords(pairs, numbers, descending ? most : least, (descending ? -1 : 1) / unit);
      for (let shift = 0; shift < 32 && unit * 2 ** shift <= most - least; shift += DIGIT_BITS) {
        sortByDigit(pairs, spare, shift);
        [pairs, spare] = [spare, pairs];
      }
    }
  }
  return idsIn(pairs);
}
