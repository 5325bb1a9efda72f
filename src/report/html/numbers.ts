import { indices } from '../../support/columns.js';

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

/** A share as a percentage that does not round a small difference away. */
export function formatShare(share: number): string {
  const percent = 100 * share;
  if (percent === 0 || Math.abs(percent) >= 0.1) return `${percent.toFixed(1)}%`;
  return `${Number(percent.toPrecision(1))}%`;
}
