// The parameters that several models have, and the limits on their values.
import { UsageError } from '../support/errors.js';
import { LIMITS } from '../support/limits.js';
import { formatCount, quote } from '../support/text.js';
import { parseAtLeastZero, parsePositive, parseQuantity, parseWhole } from '../support/units.js';

export interface ModelParameter {
  /** The value's name in `--help`. */
  value: string;
  help: string;
  default?: string;
  /** Its commas make one value, and do not multiply the runs. */
  isList?: boolean;
}

export type ValueParser<T> = (option: string, text: string) => T;

export function wholeFrom(least: number, most: number): ValueParser<number> {
  return (option, text) => parseWhole(option, text, least, most);
}

export function parseCount(option: string, text: string): number {
  if (!parseQuantity(text)?.unit) return parseWhole(option, text, 1, LIMITS.modelObjects);
  throw new UsageError(`${option}: ${quote(text)} has a unit, but here it is a number of objects.`);
}

const STEEPEST = 20;

export function parseExponent(option: string, text: string): number {
  const exponent = parseAtLeastZero(option, text);
  if (exponent <= STEEPEST) return exponent;
  throw new UsageError(`${option}: ${quote(text)} is above ${STEEPEST}, the steepest law taken.`);
}

/** Beyond these, products of rates and shares leave the range of a double. */
export function parseMagnitude(option: string, text: string): number {
  const value = parsePositive(option, text);
  if (value >= 1e-12 && value <= 1e15) return value;
  throw new UsageError(`${option}: ${quote(text)} is not from 1e-12 to 1e15.`);
}

export function parseOpenShare(option: string, text: string): number {
  const quantity = parseQuantity(text);
  if (quantity?.unit === '' && quantity.amount > 0 && quantity.amount < 1) return quantity.amount;
  throw new UsageError(`${option}: ${quote(text)} is not a number above 0 and below 1.`);
}

export function requireRoom(options: string, places: number, objects: number): void {
  if (places < objects) return;
  throw new UsageError(
    `${options}: the model needs fewer places (${formatCount(places)}) ` +
      `than --objects (${formatCount(objects)}).`,
  );
}

export const objectsParameter = (usual: number): ModelParameter => ({
  value: 'count',
  help: 'the number of objects',
  default: String(usual),
});

export const delayParameter = (usual: number, of = "a peer's"): ModelParameter => ({
  value: 'share',
  help: `D: ${of} response time as a share of the origin's`,
  default: String(usual),
});

export const PARAMETERS = {
  alpha: {
    value: 'alpha',
    help: 'locality: an object of age x has the rate 1/(alpha x + beta)',
    default: '0.9',
  },
  zipf: { value: 'exponent', help: 'rank r has the weight r^-exponent', default: '0.8' },
  caches: { value: 'count', help: 'the number of caches (default: one per value, else 4)' },
  ranks: {
    value: 'ranks',
    help: 'the objects to report, by popularity (default: 1,10,100,1000)',
    isList: true,
  },
  lengths: {
    value: 'law',
    help: 'makes sizes bytes: lognormal, log (with --fit), or 1KB/8KB repeated down the ranks',
  },
} satisfies Record<string, ModelParameter>;
