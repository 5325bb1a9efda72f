import { UsageError } from '../support/errors.js';
import { quote } from '../support/text.js';

const SHORTHANDS: Partial<Record<string, string>> = {
  D: '%m/%d/%y',
  F: '%Y-%m-%d',
  R: '%H:%M',
  T: '%H:%M:%S',
  X: '%H:%M:%S',
  c: '%a %b %e %H:%M:%S %Y',
  r: '%I:%M:%S %p',
  x: '%m/%d/%y',
};

const TWO = String.raw`\d\d?`;
const NAME = '[A-Za-z]{3,9}';
/** Each conversion's pattern, and the name that `timeFromParts` knows it by. */
const CONVERSIONS: Partial<Record<string, [pattern: string, part?: string]>> = {
  Y: [String.raw`\d{4}`, 'year'],
  y: [TWO, 'year'],
  m: [TWO, 'month'],
  b: [NAME, 'month'],
  B: [NAME, 'month'],
  h: [NAME, 'month'],
  d: [TWO, 'day'],
  e: [TWO, 'day'],
  H: [TWO, 'hour'],
  I: [TWO, 'hour'],
  M: [TWO, 'minute'],
  S: [TWO, 'second'],
  p: ['[AP](?=M)', 'half'],
  z: [String.raw`[+-]\d{4}`, 'zone'],
  s: [String.raw`\d{1,11}`, 'epoch'],
  Z: ['[\\w+-]{1,6}'],
  a: [NAME],
  A: [NAME],
};

export function escapePattern(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|/-]/g, '\\$&');
}

/** A pattern for fixed text, in which a run of spaces stands for all the blanks there are. */
export function literalPattern(text: string): string {
  return escapePattern(text).replace(/ [ \t]*/g, '[ \\t]{1,256}(?![ \\t])');
}

/** A pattern for the times that a strftime format writes. Each part that `named` lacks gets a group. */
export function strftimePattern(format: string, named?: Set<string>): string {
  return format
    .replace(/%(.)/g, (whole, letter: string) => SHORTHANDS[letter] ?? whole)
    .replace(/%(.?)|[^%]+/g, (text, letter?: string) => {
      if (letter === undefined || letter === '%') return literalPattern(letter ?? text);
      const conversion = CONVERSIONS[letter];
      if (conversion === undefined) {
        throw new UsageError(`--logformat: cannot read %${letter} in the time ${quote(format)}.`);
      }
      const [shape, part] = conversion;
      const wanted = named !== undefined && part !== undefined && !named.has(part);
      if (wanted) named.add(part);
      return (wanted ? `(?<${part}>${shape})` : shape) + (letter === 'p' ? 'M' : '');
    });
}

export function requireDate(format: string, named: Set<string>): void {
  const dated = named.has('epoch') || ['year', 'month', 'day'].every((part) => named.has(part));
  if (!dated) {
    throw new UsageError(`--logformat: the time ${quote(format)} needs a year, a month and a day.`);
  }
}
