import type { Store } from '../../../store/store.js';
import { indices, leastBy, spaced } from '../../../support/collections.js';
import { formatShare } from '../../../support/text.js';
import { type ChartPoint, type Figures, gallery } from '../charts/figures.js';
import {
  type Candidate,
  type Comparison,
  type Delay,
  delayAxes,
  describeDelay,
  sourceOf,
} from '../comparisons.js';
import { describeLosers, type Gain, gainsOf } from '../gains.js';
import { markup, type Markup, note, table } from '../markup.js';

/** More caches than this, or those of several seeds, are ranked, and not named. */
const MOST_NAMED = 12;
const MOST_DELAYS = 21;
const GAIN_LABEL = 'Latency saved against standing alone (%)';

const worstOf = (gains: Gain[]): Gain => leastBy(gains, ({ gain }) => gain);

const zeroLine = (...ends: number[]): ChartPoint[] => ends.map((x) => ({ x, y: 0 }));

function ranked(gains: Gain[]): ChartPoint[] {
  return gains
    .toSorted((a, b) => a.gain - b.gain)
    .map(({ gain }, i) => ({ x: (100 * i) / (gains.length - 1 || 1), y: 100 * gain }));
}

export function fairnessSection(
  store: Store,
  figures: Figures,
  comparison: Comparison,
): Markup | undefined {
  const { focus, setup, seeds } = comparison;
  const gainsAt = ({ scores }: Candidate, { peerDelay }: Delay): Gain[] => {
    const score = scores.get(peerDelay);
    return score === undefined ? [] : gainsOf(store, score);
  };
  const policies = comparison.drawn
    .map((candidate) => ({ ...candidate, gains: gainsAt(candidate, focus) }))
    .filter(({ gains, alone }) => !alone && gains.length > 0);
  if (policies.length === 0) return undefined;

  const source = sourceOf(comparison);
  const named = setup.cacheCount <= MOST_NAMED && seeds.length === 1;
  // Each policy's points stand a little apart, so that equal gains do not hide each other.
  const offset = (i: number): number => (0.5 * (i - (policies.length - 1) / 2)) / policies.length;
  const byCache = figures.xy({
    name: 'gain',
    title: `Each cache's gain at ${describeDelay(focus)}`,
    source,
    x: named
      ? {
          label: 'Cache (number)',
          ticks: indices(setup.cacheCount).map((i) => i + 1),
          tickFormat: 'd',
        }
      : {
          label: `Caches${seeds.length > 1 ? ' of all seeds' : ''}, worst off first (% of caches)`,
        },
    y: { label: GAIN_LABEL },
    guide: named ? zeroLine(0.5, setup.cacheCount + 0.5) : zeroLine(0, 100),
    series: policies.map(({ gains, ...policy }, i) => ({
      ...policy,
      scattered: named,
      points: named
        ? gains.map(({ cache, gain }) => ({ x: cache + offset(i), y: 100 * gain }))
        : ranked(gains),
    })),
  });
  const byDelay = delayAxes(comparison).map(({ label, delays }) =>
    figures.xy({
      name: 'least-gain',
      title: 'The gain of the cache that is worst off',
      source,
      x: { label },
      y: { label: GAIN_LABEL },
      guide: zeroLine(...spaced(delays, 2).map(({ x }) => x)),
      series: policies.map((policy) => ({
        ...policy,
        points: spaced(delays, MOST_DELAYS).flatMap((delay) => {
          const gains = gainsAt(policy, delay);
          return gains.length === 0 ? [] : [{ x: delay.x, y: 100 * worstOf(gains).gain }];
        }),
      })),
    }),
  );
  const rows = policies.map(({ label, gains }) => [
    label,
    describeLosers(gains) ?? 'none',
    worstOf(gains).cache + (seeds.length > 1 ? `, seed ${worstOf(gains).seed}` : ''),
    formatShare(worstOf(gains).gain),
    formatShare(leastBy(gains, ({ gain }) => -gain).gain),
  ]);
  return markup`${gallery([byCache, ...byDelay])}${table(
    ['Policy', 'Mistreated', 'Worst cache', 'Its gain', 'Best gain'],
    rows,
  )}${note(
    `A cache below the dashed line is mistreated: it would do better alone. The table is for ${describeDelay(focus)}.`,
  )}`;
}
