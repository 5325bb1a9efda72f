import { type OptionSpec, type OptionTable, under } from '../support/options.js';
import type { WebLogOptions } from './web/log.js';
import { WEB_LOG_DEFAULTS, WEB_PARAMETERS } from './web/shape.js';

type Value = string | number;

/** Except in `web`, those from `rate` on take one value, or with slashes one per cache. */
export interface GenerateOptions extends WebLogOptions {
  requests?: Value;
  seed?: Value;
  objects?: Value;
  /** One client for each. */
  caches?: Value;
  /** `unit` (one byte) or `lognormal`. */
  sizes?: string;
  /** Requests a second. */
  rate?: Value;
  /** Zipf's exponent, or the ratio of a geometric law's neighbouring ranks. */
  skew?: Value;
  /** How far a cache's ranking is rotated. */
  offset?: Value;
  alpha?: Value;
  /** In seconds; it sets the rate. */
  beta?: Value;
}

function ofShape(name: keyof typeof WEB_PARAMETERS, value = 'share'): OptionSpec {
  const { about, usual } = WEB_PARAMETERS[name];
  return { value, help: about, default: usual };
}

const { objects, rate, lifetime, clients, cacheSize } = WEB_LOG_DEFAULTS;

export const WEB_OPTIONS = under(
  `For web, with --skew, --objects (default: ${objects}) and --rate over all clients (default: ${rate}):`,
  {
    clients: { value: 'count', help: 'how many make the requests', default: clients },
    cacheSize: {
      value: 'size',
      help: 'the cache_dir of the simulated Squid that writes the log',
      default: cacheSize,
    },
    headers: { help: "add each reply's caching headers to its line" },
    medianSize: ofShape('medianSize', 'size'),
    large: ofShape('large'),
    uncacheable: ofShape('uncacheable'),
    longLived: ofShape('longLived'),
    lifetime: { ...ofShape('lifetime', 'time'), default: lifetime },
    conditional: ofShape('conditional'),
    ranges: ofShape('ranges'),
    aborts: ofShape('aborts'),
  },
);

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
  ...WEB_OPTIONS,
};
