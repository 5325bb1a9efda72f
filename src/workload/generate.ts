// Synthetic workloads by name, from their options.
import { mkdtemp, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { distinct } from '../support/collections.js';
import { fileError, oneOf, UsageError } from '../support/errors.js';
import { LIMITS, requireHeap, requireWithin } from '../support/limits.js';
import { perCache } from '../support/lists.js';
import { flagOf } from '../support/options.js';
import { LARGEST_SEED, Random } from '../support/random.js';
import { whileTemporary } from '../support/temporary.js';
import { plural, quote } from '../support/text.js';
import { parseAtLeastZero, parsePositive, parseShare, parseWhole } from '../support/units.js';
import { readTrace } from '../trace/reading/read-trace.js';
import type { ReadOptions } from '../trace/rules.js';
import type { Trace } from '../trace/trace.js';
import { ageDependent } from './age.js';
import { geometricLaw, independent, zipfLaw } from './independent.js';
import { ircache, IRCACHE } from './ircache.js';
import { GENERATE_OPTIONS, type GenerateOptions, WEB_OPTIONS } from './options.js';
import { squidLog, type SyntheticRequest } from './squid-log.js';
import { web } from './web/log.js';

export type { GenerateOptions };

const PER_CACHE = ['rate', 'skew', 'offset', 'alpha', 'beta'] as const;
const COMMON = ['objects', 'caches', 'sizes', 'rate'] as const;
const OPTIONS = {
  ircache: [],
  zipf: [...COMMON, 'skew', 'offset'],
  geometric: [...COMMON, 'skew', 'offset'],
  age: [...COMMON, 'alpha', 'beta'],
  web: ['objects', 'rate', 'skew', ...Object.keys(WEB_OPTIONS)],
} as Record<string, readonly string[]>;

/** The age process has an array of 8 bytes for each cache and object, which grows by half at a time. */
const HEAP_BYTES_A_PAIR = 12;

function parseAlpha(option: string, text: string): number {
  const alpha = parseShare(option, text);
  if (alpha < 1) return alpha;
  throw new UsageError(`${option}: ${quote(text)} must be below 1.`);
}

function textbook(
  workload: string,
  requests: number,
  random: Random,
  options: GenerateOptions,
): Iterable<SyntheticRequest> {
  const listed = Math.max(...PER_CACHE.map((key) => String(options[key]).split('/').length));
  const caches = parseWhole(
    '--caches',
    String(options.caches ?? (listed > 1 ? listed : 4)),
    1,
    LIMITS.caches,
  );
  const each = (
    key: (typeof PER_CACHE)[number],
    fallback: number,
    parse: (option: string, text: string) => number,
  ): number[] =>
    perCache(
      `--${key}`,
      String(options[key] ?? fallback)
        .split('/')
        .map((text) => parse(`--${key}`, text)),
      caches,
    );
  const objects = parseWhole(
    '--objects',
    String(options.objects ?? 10_000),
    1,
    LIMITS.workloadObjects,
  );
  const work = `${plural(objects, 'object')} at ${plural(caches, 'cache')}`;
  const pairs = (count: string): string => `${work} make ${count} pairs`;
  const wayOut = 'Give fewer --objects or --caches.';
  requireWithin('workloadPairs', objects * caches, pairs, wayOut);
  const streams = {
    requests,
    objects,
    rates: each('rate', 1, parsePositive),
    sizes: oneOf('--sizes', options.sizes ?? 'unit', ['unit', 'lognormal']),
  };
  if (workload === 'age') {
    const alphas = each('alpha', 0.9, parseAlpha);
    if (options.beta !== undefined) {
      if (options.rate !== undefined)
        throw new UsageError('--beta sets the rate. Give --beta or --rate.');
      streams.rates = each('beta', 1, parsePositive).map(
        (beta, c) => ((1 - alphas[c]) * objects) / beta,
      );
    }
    requireWithin('agePairs', objects * caches, pairs, wayOut);
    requireHeap(objects * caches * HEAP_BYTES_A_PAIR, work, wayOut);
    return ageDependent(streams, alphas, random);
  }
  const offsets = each('offset', 0, (option, text) => parseWhole(option, text, 0, objects));
  const popularity =
    workload === 'zipf'
      ? { law: zipfLaw, skews: each('skew', 0.8, parseAtLeastZero) }
      : { law: geometricLaw, skews: each('skew', 0.999, parseShare) };
  requireWithin(
    'workloadWeights',
    objects * distinct(popularity.skews).length,
    (count) => `Each different --skew needs a weight for every object, ${count} in all`,
    'Give fewer --objects or skews.',
  );
  return independent(streams, { ...popularity, offsets }, random);
}

/** A synthetic log in Squid's native format, as pieces of text that end at the ends of lines. */
export function generateLog(workload: string, options: GenerateOptions = {}): Iterable<string> {
  const known = OPTIONS[oneOf('workload', workload, Object.keys(OPTIONS))];
  const given = Object.entries(options).filter(
    ([key, value]) =>
      key in GENERATE_OPTIONS &&
      !['requests', 'seed'].includes(key) &&
      value !== undefined &&
      value !== false,
  );
  const stray = given.find(([key]) => !known.includes(key));
  if (stray) throw new UsageError(`The workload ${workload} takes no ${flagOf(stray[0])}.`);
  const usual = workload === 'ircache' ? IRCACHE.requests : 100_000;
  const requests = parseWhole(
    '--requests',
    String(options.requests ?? usual),
    1,
    LIMITS.logRequests,
  );
  const seed = parseWhole('--seed', String(options.seed ?? 1), 0, LARGEST_SEED);
  if (workload === 'web') return squidLog(web(requests, seed, Object.fromEntries(given)));
  return squidLog(
    workload === 'ircache'
      ? ircache(requests, seed)
      : textbook(workload, requests, new Random(seed), options),
  );
}

/** The same log, where it is to be held in memory as a trace. */
export function logForTrace(workload: string, options: GenerateOptions): Iterable<string> {
  requireWithin(
    'traceRequests',
    Number(options.requests) || 0,
    (count) => `The synthetic trace would have ${count} requests`,
    'Give fewer, or write the log with generate and read it with --sample.',
  );
  return generateLog(workload, options);
}

/** The trace of that log, by way of a temporary file. */
export async function generateTrace(
  workload: string,
  options: GenerateOptions = {},
  reading: ReadOptions = {},
): Promise<Trace> {
  const log = logForTrace(workload, options);
  const folder = await mkdtemp(join(tmpdir(), 'coopcache-'));
  return whileTemporary(folder, async () => {
    await writeFile(join(folder, 'synthetic.log'), log, { signal: reading.signal }).catch(
      (error: unknown) => {
        reading.signal?.throwIfAborted();
        throw fileError(error, 'write', folder);
      },
    );
    const trace = await readTrace(join(folder, 'synthetic.log'), reading);
    const [file] = trace.input.files;
    file.path = `synthetic-${workload}-${file.sha256.slice(0, 6)}.log`;
    file.generated = { ...options, generate: workload };
    return trace;
  });
}
