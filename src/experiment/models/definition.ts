// What each analytical model declares, and how it reads one value of each of its parameters.
import type { Lengths } from '../../model/catalogue.js';
import type { Shares } from '../../model/duplication.js';
import { totalOf } from '../../replay/metrics.js';
import type { ByOutcome } from '../../replay/outcomes.js';
import { DataError, UsageError } from '../../support/errors.js';
import { perCache, splitList } from '../../support/lists.js';
import { Random } from '../../support/random.js';
import { formatCount, quote } from '../../support/text.js';
import {
  parseAtLeastZero,
  parseBytes,
  parsePositive,
  parseQuantity,
  parseWhole,
} from '../../support/units.js';
import type { GenerateOptions } from '../../workload/generate.js';
import { lognormal } from '../../workload/streams.js';
import type { ReplayOptions } from '../replay-plan.js';
import type { RunResult } from '../run.js';

export interface ModelParameter {
  /** The value's name in `--help`. */
  value: string;
  help: string;
  default?: string;
  /** Its commas make one value, and do not multiply the runs. */
  isList?: boolean;
}

export type Parser<T> = (option: string, text: string) => T;

/** One run's parameters. */
export class Settings {
  constructor(
    private readonly values: Partial<Record<string, string>>,
    /** Under `--fit`, the sizes of the log's objects from the most requested down. */
    readonly loggedLengths?: () => Lengths,
  ) {}

  has(key: string): boolean {
    return this.values[key] !== undefined;
  }

  text(key: string): string {
    return this.values[key] ?? '';
  }

  one<T>(key: string, parse: Parser<T>): T {
    return parse(`--${key}`, this.text(key));
  }

  slashed<T>(key: string, parse: Parser<T>): T[] {
    return this.text(key)
      .split('/')
      .map((text) => parse(`--${key}`, text));
  }

  each<T>(key: string, caches: number, parse: Parser<T>): T[] {
    return perCache(`--${key}`, this.slashed(key, parse), caches);
  }

  /** `--caches`, or else the most values that a parameter has. */
  caches(most: number, usual = 4): number {
    if (this.has('caches')) return this.one('caches', whole(1, most));
    const keys = ['size', 'zipf', 'rate', 'offset', 'burst'];
    const listed = Math.max(...keys.map((key) => this.text(key).split('/').length));
    if (listed <= most) return listed > 1 ? listed : usual;
    throw new UsageError(
      `This model takes at most ${most} caches, and the options list ${listed}.`,
    );
  }

  /** Refuses parameters that mean nothing without one of `needed`. */
  needs(keys: readonly string[], ...needed: string[]): void {
    const given = keys.find((key) => this.has(key));
    if (given === undefined || needed.some((key) => this.has(key))) return;
    throw new UsageError(`--${given} needs ${needed.map((key) => `--${key}`).join(' or ')}.`);
  }
}

export interface Figure {
  figure: string;
  model: number;
  replay: number;
}

/** The replay that matches a result. */
export interface CheckPlan {
  workload: 'zipf' | 'geometric' | 'age';
  generate: GenerateOptions & { caches: number };
  replay: ReplayOptions;
  /** About how many objects the caches hold, which sets the workload's length. */
  places: number;
  /** The objects' sizes by rank, if they are not all 1. */
  lengths?: Lengths;
  figures(runs: readonly RunResult[]): Figure[];
}

export interface Solved<Result> {
  result: Result;
  check: CheckPlan;
}

export interface ModelDefinition<Result> {
  summary: string;
  examples: string[];
  parameters: Record<string, ModelParameter>;
  /** The law that `--fit` estimates, and the streams of requests that follow it. */
  demand: { law: 'zipf' | 'age'; of: 'log' | 'pair' | 'caches' | 'clients' };
  solve(settings: Settings): Solved<Result>;
}

export function whole(least: number, most: number): Parser<number> {
  return (option, text) => parseWhole(option, text, least, most);
}

export const MOST_OBJECTS = 1_000_000_000;
export const parseObjects = whole(2, MOST_OBJECTS);

export function parseCount(option: string, text: string): number {
  if (!parseQuantity(text)?.unit) return parseWhole(option, text, 1, MOST_OBJECTS);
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

export function parseRanks(settings: Settings, objects: number): number[] {
  if (!settings.has('ranks')) return [1, 10, 100, 1000].filter((rank) => rank <= objects);
  return splitList('--ranks', settings.text('ranks')).map((text) =>
    parseWhole('--ranks', text, 1, objects),
  );
}

const MOST_WITH_LENGTHS = 100_000_000;
const MOST_DRAWN = 1_000_000;

export interface Measure {
  unit: 'objects' | 'bytes';
  lengths: Lengths;
  parseSize: Parser<number>;
}

/** Sizes count objects, unless the objects have lengths. A size in bytes takes a fitted log's. */
export function parseMeasure(settings: Settings, objects: number): Measure {
  const inBytes = /[a-df-z]/i.test(settings.text('size'));
  const law = settings.text('lengths') || (inBytes && settings.loggedLengths ? 'log' : '');
  if (law === '') {
    if (!inBytes) return { unit: 'objects', lengths: [1], parseSize: parseCount };
    throw new UsageError(
      `--size: ${quote(settings.text('size'))} is not a number of objects. ` +
        'A size in bytes needs --lengths or --fit.',
    );
  }
  if (objects > MOST_WITH_LENGTHS) {
    throw new UsageError(`--lengths takes at most ${formatCount(MOST_WITH_LENGTHS)} --objects.`);
  }
  const parseSize: Parser<number> = (option, text) => {
    const bytes = parseBytes(option, text);
    if (bytes >= 1 && bytes <= Number.MAX_SAFE_INTEGER) return bytes;
    throw new UsageError(`${option}: ${quote(text)} is not from 1 byte to 8 PB.`);
  };
  const lengthsOf = (): Lengths => {
    if (law === 'lognormal') {
      const random = new Random(1);
      const drawn = new Float64Array(Math.min(objects, MOST_DRAWN));
      return drawn.map(() => Math.ceil(8192 * lognormal(1.5, random)));
    }
    if (law !== 'log') return settings.slashed('lengths', parseSize);
    if (settings.loggedLengths) return settings.loggedLengths();
    throw new UsageError('--lengths log needs --fit.');
  };
  return { unit: 'bytes', lengths: lengthsOf(), parseSize };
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

/** A replay's amounts as shares of their sum. */
export function sharesIn(amounts: ByOutcome): Shares {
  const all = totalOf(amounts);
  if (all === 0) throw new DataError('--check: a cache got no requests after the warm-up.');
  return { local: amounts.local / all, peer: amounts.peer / all, origin: amounts.origin / all };
}

export function latencyOf({ peer, origin }: Shares, delay: number): number {
  return delay * peer + origin;
}

/** A cache's three outcomes and its latency, side by side. */
export function cacheFigures(
  cache: number,
  model: Shares,
  { caches }: RunResult,
  delay: number,
): Figure[] {
  const replay = sharesIn(caches[cache].requests);
  const [modelled, replayed] = [model, replay].map(({ local, peer, origin }) => ({
    local,
    peer,
    origin,
    latency: latencyOf({ local, peer, origin }, delay),
  }));
  return (['local', 'peer', 'origin', 'latency'] as const).map((key) => ({
    figure: `cache ${cache + 1} ${key}`,
    model: modelled[key],
    replay: replayed[key],
  }));
}
