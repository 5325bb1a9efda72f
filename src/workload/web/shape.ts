// The parameters of web-like traffic, with their defaults and checks.
import { oneOf, UsageError } from '../../support/errors.js';
import { LARGEST_SEED } from '../../support/random.js';
import {
  formatBytes,
  parseAtLeastZero,
  parseBytes,
  parsePeriod,
  parsePositive,
  parseShare,
  parseWhole,
} from '../../support/units.js';

const LARGEST_MEDIAN_BYTES = 64 * 2 ** 20;
const LONGEST_LIFETIME_DAYS = 30;

interface Parameter {
  about: string;
  usual: string;
  parse: (flag: string, text: string) => number;
}

const parameter = (about: string, usual: string, parse: Parameter['parse']): Parameter => ({
  about,
  usual,
  parse,
});
const whole =
  (least: number, most: number): Parameter['parse'] =>
  (flag, text) =>
    parseWhole(flag, text, least, most);

function parseMedianSize(flag: string, text: string): number {
  const bytes = parseBytes(flag, text);
  if (bytes >= 1 && bytes <= LARGEST_MEDIAN_BYTES) return bytes;
  throw new UsageError(`${flag} must be from 1 B to ${formatBytes(LARGEST_MEDIAN_BYTES)}.`);
}

function parseLifetime(flag: string, text: string): number {
  const seconds = parsePeriod(flag, text) / 1000;
  if (seconds <= LONGEST_LIFETIME_DAYS * 86_400) return seconds;
  throw new UsageError(`${flag} must be at most ${LONGEST_LIFETIME_DAYS}d.`);
}

export const WEB_PARAMETERS = {
  seed: parameter("the workload's seed", '1', whole(0, LARGEST_SEED)),
  requests: parameter('requests in all', '12000', whole(1, 2 ** 31)),
  rate: parameter('requests a second, over all clients', '150', parsePositive),
  objects: parameter('objects to draw from', '10000', whole(1, 100_000_000)),
  skew: parameter("Zipf's exponent", '0.8', parseAtLeastZero),
  medianSize: parameter('the median size of an ordinary object', '8KB', parseMedianSize),
  large: parameter('the share of objects that are downloads of 256 KB or more', '0.01', parseShare),
  uncacheable: parameter('the share of objects that are private or no-store', '0.2', parseShare),
  longLived: parameter('the share of cacheable objects that last a year', '0.4', parseShare),
  lifetime: parameter('the median lifetime of the other cacheable objects', '30s', parseLifetime),
  conditional: parameter('the share of requests that are conditional', '0.1', parseShare),
  ranges: parameter('the share of requests that ask for a range', '0.03', parseShare),
  aborts: parameter('the share of requests whose client will not wait', '0.01', parseShare),
};

/** The defaults above suit a live test of a minute or two. These make a log of about a day. */
export const WEB_LOG_DEFAULTS = {
  rate: '1',
  objects: '50000',
  lifetime: '1h',
  clients: '300',
  cacheSize: '100MB',
};

type Name = keyof typeof WEB_PARAMETERS;
/** `medianSize` is in bytes and `lifetime` in seconds. */
export type WebShape = Record<Name, number>;
export type WebOptions = Partial<Record<Name, string | number>>;

export const webFlag = (name: string): string =>
  `--${name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;

export function webShape(options: WebOptions = {}): WebShape {
  const names = Object.keys(WEB_PARAMETERS) as Name[];
  for (const name of Object.keys(options)) oneOf('parameter of web traffic', name, names);
  const shape = Object.fromEntries(
    names.map((name) => {
      const { usual, parse } = WEB_PARAMETERS[name];
      return [name, parse(webFlag(name), String(options[name] ?? usual))];
    }),
  ) as WebShape;
  // The margin allows for rounding in shares that add up to exactly 1.
  if (shape.conditional + shape.ranges + shape.aborts > 1 + 1e-9) {
    throw new UsageError('--conditional, --ranges and --aborts add up to more than 1.');
  }
  return shape;
}
