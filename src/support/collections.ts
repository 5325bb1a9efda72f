export function indices(length: number): number[] {
  return Array.from({ length }, (_, index) => index);
}

export function sum(values: ArrayLike<number>): number {
  if (values instanceof Float64Array) return sumOfColumn(values);
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

/** A loop that meets many kinds of array is too slow for a long one. */
function sumOfColumn(values: Float64Array): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

export function least(values: Float64Array): number {
  let found = Infinity;
  for (let i = 0; i < values.length; i++) if (values[i] < found) found = values[i];
  return found;
}

export function meanOf<T>(items: readonly T[], amount: (item: T) => number): number {
  return sum(items.map(amount)) / items.length;
}

/** The items with equal keys, in order of first appearance. */
export function groupsOf<T>(items: readonly T[], keyOf: (item: T) => unknown): T[][] {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = JSON.stringify(keyOf(item));
    if (groups.get(key)?.push(item) === undefined) groups.set(key, [item]);
  }
  return [...groups.values()];
}

/** The first item with the least value. */
export function leastBy<T>(items: readonly T[], value: (item: T) => number): T {
  return items.reduce((least, item) => (value(item) < value(least) ? item : least));
}

/** At most `count` items, evenly spaced, with the first and the last. */
export function spaced<T>(items: readonly T[], count: number): T[] {
  if (items.length <= count) return [...items];
  return indices(count).map((i) => items[Math.round((i * (items.length - 1)) / (count - 1))]);
}

export function distinct<T>(items: readonly T[]): T[] {
  return [...new Set(items)];
}
