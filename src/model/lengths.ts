// Whether a model's sizes count objects or bytes.
import type { Lengths } from './catalogue.js';
import { oneOf, UsageError } from '../support/errors.js';
import { LIMITS } from '../support/limits.js';
import { Random } from '../support/random.js';
import { formatCount, quote } from '../support/text.js';
import { parseBytes } from '../support/units.js';
import { lognormal } from '../workload/streams.js';
import { parseCount, type ValueParser } from './parameters.js';
import type { ModelSettings } from './settings.js';

const MOST_DRAWN = 1_000_000;

export interface Measure {
  unit: 'objects' | 'bytes';
  /** The value of `--lengths`, given or implied; empty where sizes count objects. */
  law: string;
  lengths: Lengths;
  parseSize: ValueParser<number>;
}

/** Sizes count objects, unless the objects have lengths. A size in bytes takes a fitted log's. */
export function parseMeasure(settings: ModelSettings, objects: number): Measure {
  const inBytes = /[a-df-z]/i.test(settings.text('size'));
  const law = settings.text('lengths') || (inBytes && settings.loggedLengths ? 'log' : '');
  if (law === '') {
    if (!inBytes) return { unit: 'objects', law, lengths: [1], parseSize: parseCount };
    throw new UsageError(
      `--size: ${quote(settings.text('size'))} is not a number of objects. ` +
        'A size in bytes needs --lengths or --fit.',
    );
  }
  if (objects > LIMITS.objectsWithLengths) {
    throw new UsageError(
      `--lengths takes at most ${formatCount(LIMITS.objectsWithLengths)} --objects.`,
    );
  }
  const parseSize: ValueParser<number> = (option, text) => {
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
    if (/^[a-z]/i.test(law)) oneOf('--lengths', law, ['lognormal', 'log']);
    if (law !== 'log') return settings.slashed('lengths', parseSize);
    if (settings.loggedLengths) return settings.loggedLengths();
    throw new UsageError('--lengths log needs --fit.');
  };
  return { unit: 'bytes', law, lengths: lengthsOf(), parseSize };
}
