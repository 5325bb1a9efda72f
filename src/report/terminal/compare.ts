import { UNLIKE_LATENCIES } from '../../run/warnings.js';
import type { Compared } from '../../store/compare.js';
import type { BreakEven, Comparison, Difference, StoredSetup } from '../../store/comparison.js';
import { plural, printable, someOf } from '../../support/text.js';
import { setupClauses } from '../headline.js';
import { formatChange, formatLatency, paragraphs, renderTable } from './table.js';
import { wrap } from './wrap.js';

function headline(settings: StoredSetup): string {
  return printable(
    `${settings.trace}: ${[...setupClauses({ ...settings, cacheCount: settings.caches }), settings.evict].join('; ')}`,
  );
}

function sentence(
  { delay, peerRttMs, atFirst, ...own }: BreakEven,
  baseline: string,
  inMs: boolean,
): string {
  const policy = own.value ?? own.policy;
  if (atFirst === 'unknown')
    return `${policy} has no one break-even point, as a replay here depends on the delay.`;
  if (atFirst === 'same') return `${policy} equals ${baseline} at every delay.`;
  const point = inMs
    ? peerRttMs && `${Number(peerRttMs.toPrecision(3))} ms`
    : delay && `D=${delay.toFixed(3)}`;
  if (!point) return `${policy} is ${atFirst} than ${baseline} at every delay.`;
  return `${policy} breaks even with ${baseline} at ${point}, and is ${atFirst} below that.`;
}

function uncompared(reason: string, policies: string[]): string[] {
  return policies.length > 0 ? [wrap(printable(`${reason}: ${someOf(policies)}.`))] : [];
}

function renderOne(
  { by = 'policy', baseline, differences, breakEvens, unpaired, outdated }: Comparison,
  heading: string,
): string {
  const table = renderTable<Difference>(
    [
      { heading: 'D', align: 'left', cell: ({ peerDelay }) => peerDelay },
      { heading: by, align: 'left', cell: ({ policy, value }) => value ?? policy },
      { heading: 'latency', cell: ({ latency }) => formatLatency(latency) },
      {
        heading: `against ${baseline}`,
        cell: ({ difference, high }) =>
          formatChange(difference) + (high === null ? '' : ` ±${formatLatency(high - difference)}`),
      },
      { heading: 'seeds', cell: ({ seeds }) => String(seeds) },
      { heading: 'verdict', align: 'left', cell: ({ verdict }) => verdict },
    ],
    differences,
  );
  const inMs = differences.every(({ peerDelay }) => peerDelay.endsWith('ms'));
  return [
    wrap(heading),
    table,
    ...breakEvens.map((each) => wrap(printable(sentence(each, baseline, inMs)))),
    ...uncompared(`Never replayed at a seed and delay of ${baseline}'s`, unpaired),
    ...uncompared('Not replayed since the policy was edited', outdated),
  ].join('\n');
}

export function renderComparisons(comparisons: readonly Comparison[]): string {
  const all = comparisons.flatMap(({ differences }) => differences);
  const notes = [
    all.some(({ low }) => low !== null) && 'Differences are paired by seed, with 95% intervals.',
    all.some(({ low, verdict }) => low === null && verdict !== 'same') &&
      'A difference with one seed has no interval, and may be noise. Try --assign random --seeds 10.',
  ];
  // Two versions of one --assign file, for example, are two set-ups that read alike.
  const headings = comparisons.map(
    ({ by, settings, differences }) =>
      headline(settings) + (by ? printable(`; ${differences[0].policy}`) : ''),
  );
  const parts = comparisons.map((each, i) => {
    const shared = headings.indexOf(headings[i]) !== headings.lastIndexOf(headings[i]);
    return renderOne(each, headings[i] + (shared ? `; set-up ${each.setup}` : ''));
  });
  return paragraphs(...parts, notes.filter((note) => note).join('\n'));
}

function leftOutWarnings(setups: readonly StoredSetup[], by?: string): string[] {
  if (setups.length === 0) return [];
  const first = `${setups.length > 1 ? 'The first is ' : 'It is '}${headline(setups[0])}.`;
  const wanted = by
    ? `a run that differs only in ${by}`
    : 'a baseline and a policy to set against it';
  return [`${plural(setups.length, 'set-up')} left out, for want of ${wanted}. ${first}`];
}

const OF_SAMPLES =
  "Some of these runs are of a --sample. Their latencies describe only the sample, and may be far from the whole log's. For the whole log, run coopcache export estimates.";

const hasIdealCaches = ({ baseline, differences }: Comparison): boolean =>
  baseline === 'none' || differences.some(({ value }) => value === 'none');

/** @internal */
export function compareWarnings({ comparisons, leftOut, hasSamples }: Compared): string[] {
  const [{ by }] = comparisons;
  const mixed = by === 'proxy' && comparisons.some(hasIdealCaches);
  return [
    ...leftOutWarnings(leftOut, by),
    ...(mixed ? [UNLIKE_LATENCIES] : []),
    ...(hasSamples ? [OF_SAMPLES] : []),
  ];
}
