// The syntax that options share: a comma lists values to sweep, `a..b..step` is a range, and a
// slash gives one value per cache.
import { distinct } from './collections.js';
import { UsageError } from './errors.js';
import { requireWithin } from './limits.js';
import { plural, quote } from './text.js';
import { bytesPerUnit, parseQuantity } from './units.js';

/** One value or several, as on the command line or as an array. */
export type ListOption = string | number | readonly (string | number)[];

const LARGER_STEP = 'Take a larger step.';

export function splitList(option: string, value: ListOption): string[] {
  const items = String(value)
    .split(',')
    .map((item) => item.trim());
  if (items.includes('')) {
    throw new UsageError(`${option}: ${quote(String(value))} has an empty value.`);
  }
  return items;
}

/** The distinct values of a list, with its ranges written out. */
export function expandList(option: string, value: ListOption): string[] {
  return distinct(expandEach(option, splitList(option, value)));
}

/** Writes out each item of a list, and stops as soon as there are too many values. */
export function expandEach(
  option: string,
  items: readonly string[],
  expand = (item: string): string[] => expandRange(option, item),
): string[] {
  let count = 0;
  return items.flatMap((item) => {
    const values = expand(item);
    count += values.length;
    requireWithin('listValues', count, (n) => `${option} has ${n} values or more`, LARGER_STEP);
    return values;
  });
}

export function expandRange(option: string, text: string): string[] {
  if (!text.includes('..')) return [text];
  const refuse = (why: string): UsageError =>
    new UsageError(`${option}: the range ${quote(text)} ${why}.`);
  const parts = text.split('..').map(parseQuantity);
  const quantities = parts.filter((part) => part !== undefined);
  if (quantities.length < parts.length || parts.length > 3 || text.includes('...')) {
    throw refuse('should read first..last..step, as in 0..1..0.2');
  }

  // Zero needs no unit, and byte units are brought to the smallest among them.
  const units = quantities.filter(({ amount }) => amount > 0).map(({ unit }) => unit);
  const allBytes = units.every((unit) => bytesPerUnit(unit) !== undefined);
  if (!allBytes && new Set(units).size > 1) throw refuse('mixes units');
  const factor = (unit: string): number => bytesPerUnit(unit) ?? 1;
  const unit = units.sort((a, b) => factor(a) - factor(b))[0] ?? '';
  const [first, last, step = 1] = quantities.map((q) => (q.amount * factor(q.unit)) / factor(unit));

  if (parts.length === 2 && (last <= 1 || !Number.isInteger(first) || !Number.isInteger(last))) {
    throw refuse('needs a step, as in 0..1..0.2');
  }
  if (step === 0) throw refuse('has a step of 0');
  if (last < first) throw refuse('ends before it starts');
  const length = Math.floor((last - first) / step + 1e-9) + 1;
  const describe = (count: string): string =>
    `${option}: the range ${quote(text)} has ${count} values`;
  requireWithin('rangeValues', length, describe, LARGER_STEP);
  // Rounding to 15 digits turns 3 × 0.2 into 0.6, which is what a query will compare it with.
  return Array.from({ length }, (_, i) => `${Number((first + i * step).toPrecision(15))}${unit}`);
}

/** Spreads one value over all caches, or checks that there is one for each. */
export function perCache<T>(option: string, values: readonly T[], caches: number): T[] {
  if (values.length === 1) return new Array<T>(caches).fill(values[0]);
  if (values.length === caches) return [...values];
  throw new UsageError(
    `${option} has ${values.length} values for ${plural(caches, 'cache')}. ` +
      'Give one value, or one per cache.',
  );
}

/** Every way to take one value from each list; the last list varies fastest. */
export function product<T extends object>(lists: { [K in keyof T]: readonly T[K][] }): T[] {
  const entries = Object.entries<readonly unknown[]>(lists);
  requireWithin(
    'runs',
    entries.reduce((count, [, values]) => count * values.length, 1),
    (count) => `The lists multiply to ${count} runs`,
    'Give fewer values.',
  );
  let rows: object[] = [{}];
  for (const [key, values] of entries) {
    rows = rows.flatMap((row) => values.map((value) => ({ ...row, [key]: value })));
  }
  return rows as T[];
}
