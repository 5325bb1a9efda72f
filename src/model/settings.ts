import type { Lengths } from './catalogue.js';
import { UsageError } from '../support/errors.js';
import { LIMITS } from '../support/limits.js';
import { perCache, splitList } from '../support/lists.js';
import { type ValueParser, wholeFrom } from './parameters.js';

/** One run's parameters. */
export class ModelSettings {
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

  one<T>(key: string, parse: ValueParser<T>): T {
    return parse(`--${key}`, this.text(key));
  }

  slashed<T>(key: string, parse: ValueParser<T>): T[] {
    return this.text(key)
      .split('/')
      .map((text) => parse(`--${key}`, text));
  }

  each<T>(key: string, caches: number, parse: ValueParser<T>): T[] {
    return perCache(`--${key}`, this.slashed(key, parse), caches);
  }

  /** `--caches`, or else the most values that a parameter has. */
  caches(most: number, usual = 4): number {
    if (this.has('caches')) return this.one('caches', wholeFrom(1, most));
    const keys = ['size', 'zipf', 'rate', 'offset', 'burst'];
    const listed = Math.max(...keys.map((key) => this.text(key).split('/').length));
    if (listed <= most) return listed > 1 ? listed : usual;
    throw new UsageError(
      `This model takes at most ${most} caches, and the options list ${listed}.`,
    );
  }

  objects(): number {
    return this.one('objects', wholeFrom(2, LIMITS.modelObjects));
  }

  ranks(objects: number): number[] {
    if (!this.has('ranks')) return [1, 10, 100, 1000].filter((rank) => rank <= objects);
    const parse = wholeFrom(1, objects);
    return splitList('--ranks', this.text('ranks')).map((text) => parse('--ranks', text));
  }

  /** Refuses parameters that mean nothing without one of `needed`. */
  needs(keys: readonly string[], ...needed: string[]): void {
    const given = keys.find((key) => this.has(key));
    if (given === undefined || needed.some((key) => this.has(key))) return;
    throw new UsageError(`--${given} needs ${needed.map((key) => `--${key}`).join(' or ')}.`);
  }
}
