// What the user should know before trusting a set of runs.
import { rotation } from '../log/paths.js';
import { totalOf } from '../replay/metrics.js';
import { distinct, groupsOf, indices, least } from '../support/collections.js';
import { formatPercent, someOf } from '../support/text.js';
import { formatBytes } from '../support/units.js';
import { requestedBytes } from '../trace/coverage.js';
import type { Trace } from '../trace/trace.js';
import { originTimeWarning, skewWarning } from '../trace/reading/warnings.js';
import type { Run } from './run.js';
import { samplingWarnings } from './sampling.js';

function cachesNamed(caches: Set<number>): string {
  const numbers = [...caches].sort((a, b) => a - b).map((cache) => cache + 1);
  return `${numbers.length === 1 ? 'Cache' : 'Caches'} ${someOf(numbers)}`;
}

function rotationWarnings({ input }: Trace, runs: readonly Run[]): string[] {
  if (!runs.some(({ results }) => results[0].assign === 'by-file')) return [];
  const paths = input.files.map(({ path }) => path);
  const set = groupsOf(paths, (path) => rotation(path).set).find(
    (own) => own.length > 1 && own.some((path) => rotation(path).age === 0),
  );
  if (set === undefined || distinct(set).length === 1) return [];
  return [
    `--assign by-file makes a cache of each file, but ${someOf(set, 3)} look like one proxy's rotated logs. Join them first, as with zcat -f.`,
  ];
}

function byteWarnings(trace: Trace, { results: [run] }: Run): string[] {
  if (!trace.input.fields.includes('size')) return [];
  const isWhole = totalOf(run.requests) === trace.counts.requests;
  const [counted, logged] = [
    isWhole ? totalOf(run.bytes) : requestedBytes(trace),
    trace.input.keptBytes,
  ];
  if (counted < 2 * logged) return [];
  return [
    `Byte figures count each request at its object's size, ${formatBytes(counted)} in all. The log shows only ${formatBytes(logged)}, since a 304 or a range moves less.`,
  ];
}

/** From these shares on, ideal caches were more than a point or so from Squid on its recordings. */
const MUCH = { refetched: 0.05, revalidated: 0.01, partial: 0.05 };

/** What the log's own tags show that ideal caches leave out. */
function httpWarnings({ input: { totals, files }, counts, exchanges }: Trace): string[] {
  if (totals === undefined || files.every(({ logged }) => logged.local === 0)) return [];
  const { popular, popularRefetched, revalidations, notModified, ranges } = totals;
  const signs = [
    popularRefetched > 1 &&
      popularRefetched >= MUCH.refetched * popular &&
      `${formatPercent(popularRefetched, popular)} of its most requested objects seem uncacheable`,
    revalidations >= MUCH.revalidated * counts.requests &&
      `${formatPercent(revalidations, counts.requests)} of its requests were revalidated`,
    notModified + ranges >= MUCH.partial * counts.requests &&
      `${formatPercent(notModified + ranges, counts.requests)} of its replies are 304s or ranges`,
  ].filter((sign) => sign !== false);
  if (signs.length === 0) return [];
  return [
    `These are ideal caches, which store everything and never expire it, but by the log's own tags ${new Intl.ListFormat('en').format(signs)}. ` +
      `A real proxy may be 10 points or more from these hit ratios. To predict one, use replay or advise with --proxy ${exchanges?.writer ?? 'squid'}.`,
  ];
}

export const UNLIKE_LATENCIES =
  "By default, ideal caches take each object's largest origin time, and a proxy its median, so their latencies cannot be compared. Give --origin-time to use one rule for both.";

function idealWarnings(trace: Trace, run: Run, besideProxy: boolean): string[] {
  if (!besideProxy) return [...byteWarnings(trace, run), ...httpWarnings(trace)];
  const { rules, fields } = trace.input;
  const sameTimes =
    rules.originTime !== 'largest' || rules.largestGiven || !fields.includes('elapsed');
  if (sameTimes) return byteWarnings(trace, run);
  return [...byteWarnings(trace, run), UNLIKE_LATENCIES];
}

function memoryWarnings(runs: readonly Run[]): string[] {
  const idle = runs.some(
    ({ results: [run] }) => run.memoryBytes !== undefined && run.storage !== 'squid',
  );
  return idle ? ['--memory has no effect with another --storage than squid.'] : [];
}

/** `withProxy` says that the same command has runs under a proxy. */
export function runWarnings(trace: Trace, runs: readonly Run[], withProxy = false): string[] {
  const idle = new Set<number>();
  const roomy = new Set<number>();
  const tiny = new Set<number>();
  const smallestBytes = least(trace.sizeBytes);
  for (const { results, filled } of runs) {
    const [{ caches, sizeBytes, ttlMs }] = results;
    const parentFilled = filled.includes(true, caches.length);
    for (const cache of indices(caches.length)) {
      if (totalOf(caches[cache].requests) === 0) idle.add(cache);
      else if (sizeBytes[cache] < smallestBytes) tiny.add(cache);
      else if (!filled[cache] && !parentFilled && ttlMs === null && caches[cache].storedBytes > 0)
        roomy.add(cache);
    }
  }

  const where = runs.length > 1 ? ' in at least one run' : '';
  const warnings = distinct(runs.flatMap((run) => run.warnings));
  if (idle.size > 0) {
    const cause = 'There may be too few clients for that many caches; see --caches and --assign.';
    warnings.push(`${cachesNamed(idle)} got no requests${where}. ${cause}`);
  }
  const empty = runs.find(
    ({ results: [run], filled }) =>
      run.storedBytes === 0 && run.ttlMs === null && !filled.includes(true),
  );
  if (empty !== undefined && tiny.size === 0 && empty.results[0].changes === null) {
    const { policy, evict, storage } = empty.results[0];
    warnings.push(
      `Nothing was stored under ${policy} with ${evict} and ${storage} storage. ` +
        'Check --size and --max-object: s3fifo takes only objects below a tenth of the cache, and squid-memory sets 222 KB aside.',
    );
  }
  if (tiny.size > 0) {
    warnings.push(
      `${cachesNamed(tiny)} had no room for any object${where}. A bare --size is bytes.`,
    );
  }
  if (roomy.size > 0) {
    warnings.push(
      `${cachesNamed(roomy)} never filled${where}, so nothing was evicted there. ` +
        'A smaller --size or a longer log tells policies apart better.',
    );
  }
  warnings.push(
    ...samplingWarnings(
      trace,
      runs.flatMap(({ results }) => results),
    ),
    ...rotationWarnings(trace, runs),
    ...(trace.http ? memoryWarnings(runs) : idealWarnings(trace, runs[0], withProxy)),
  );
  const byChance = runs.every(
    ({ results: [run] }) => run.assign === 'random' && run.cacheCount > 1,
  );
  const oneSeed = new Set(runs.map(({ results }) => results[0].seed)).size === 1;
  const skew = byChance && oneSeed ? skewWarning(trace) : undefined;
  const inflated =
    trace.http && !trace.input.rules.largestGiven ? undefined : originTimeWarning(trace);
  return [...warnings, inflated, skew].filter((warning) => warning !== undefined);
}
