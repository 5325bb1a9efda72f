import { type OptionTable, under } from '../support/options.js';
import type { GenerateOptions } from './generate.js';

export const GENERATE_OPTIONS: OptionTable<keyof GenerateOptions> = {
  requests: { value: 'count', help: 'its length', otherwise: '423968 for ircache, else 100000' },
  seed: { value: 'seed', help: 'the same seed gives the same log', default: '1' },
  ...under('For zipf, geometric and age; a slash gives one value per cache:', {
    caches: {
      value: 'count',
      help: 'a client for each; replay with --assign round-robin',
      default: '4',
    },
    objects: { value: 'count', help: 'how many there are to request', default: '10000' },
    sizes: { value: 'law', help: 'unit (one byte) or lognormal', default: 'unit' },
    rate: { value: 'rate', help: 'requests a second at a cache', default: '1' },
    skew: {
      value: 'skew',
      help: "Zipf's exponent (default: 0.8), or the geometric ratio",
      default: '0.999',
    },
    offset: { value: 'ranks', help: "how far a cache's ranking is rotated", default: '0' },
    alpha: {
      value: 'alpha',
      help: 'age: an object of age x has the rate 1/(alpha x + beta)',
      default: '0.9',
    },
    beta: { value: 'seconds', help: 'age: in place of --rate' },
  }),
};
