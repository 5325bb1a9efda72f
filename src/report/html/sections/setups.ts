import { distinct, meanOf } from '../../../support/collections.js';
import { formatCount } from '../../../support/text.js';
import { formatLatency } from '../../terminal/table.js';
import { type Figures, gallery } from '../charts/figures.js';
import {
  bySize,
  type Comparison,
  describeDelay,
  describeSetup,
  LATENCY_LABEL,
  neverFilled,
  rivals,
  type Score,
  sourceOf,
} from '../comparisons.js';
import { closeRival } from '../finding.js';
import { type Markup, note, table } from '../markup.js';
import { sizeAxis } from '../charts/size-axis.js';

const MOST_ROWS = 60;
const MOST_CHARTS = 4;

const sizeOf = ({ totalBytes }: Comparison): number => totalBytes;

const missRatio = ({ results }: Score): number =>
  meanOf(
    results,
    (run) => run.originRequests / (run.localRequests + run.peerRequests + run.originRequests),
  );

const MEASURES = [
  {
    name: 'latency-by-size',
    title: 'Latency',
    label: LATENCY_LABEL,
    of: ({ latency }: Score) => latency,
  },
  {
    name: 'miss-ratio-by-size',
    title: 'Miss ratio',
    label: 'Share of requests that reach an origin',
    of: missRatio,
  },
];

/** For comparisons that differ in size alone. */
function sizeCharts(figures: Figures, alike: Comparison[]): Markup[] {
  const [{ setup, seeds, drawn, focus }] = alike;
  const ordered = alike.toSorted((a, b) => sizeOf(a) - sizeOf(b));
  return MEASURES.map(({ name, title, label, of }) =>
    figures.xy({
      name,
      title: `${title} against size, at ${describeDelay(focus)}`,
      source: sourceOf({ setup, description: describeSetup(setup, seeds, '') }),
      x: sizeAxis('Size of all caches together', ordered.map(sizeOf)),
      y: { label },
      series: drawn.map((candidate) => ({
        ...candidate,
        points: ordered.flatMap((comparison) => {
          const same = comparison.candidates.find((each) => each.label === candidate.label);
          const score = same?.scores.get(focus.peerDelay);
          return score === undefined ? [] : [{ x: sizeOf(comparison), y: of(score) }];
        }),
      })),
    }),
  );
}

export function setupSection(
  figures: Figures,
  comparisons: Comparison[],
  detailed: number,
): Markup[] {
  if (comparisons.length < 2) return [];
  const charts = bySize(comparisons.filter((comparison) => sizeOf(comparison) > 0))
    .filter((alike) => distinct(alike.map(sizeOf)).length > 1)
    .slice(0, MOST_CHARTS)
    .flatMap((alike) => sizeCharts(figures, alike));
  const clauses = comparisons.map((comparison) => sourceOf(comparison).split('; '));
  const shared = clauses[0].filter((clause) => clauses.every((own) => own.includes(clause)));
  const rows = comparisons.slice(0, MOST_ROWS).map((comparison, i) => {
    const ranked = rivals(comparison.candidates, comparison.focus);
    const [best, rival] = [ranked[0], closeRival(ranked)];
    return [
      clauses[i].filter((clause) => !shared.includes(clause)).join('; ') ||
        'only the shared settings',
      rival
        ? `${best.label} or ${rival.label}${neverFilled(best) ? ' (never filled)' : ''}`
        : best.label,
      formatLatency(best.latency),
      comparison.focus.peerDelay,
      comparison.setup.experiment.id,
    ];
  });
  const all = formatCount(comparisons.length);
  return [
    gallery(charts),
    table(['Set-up', 'Fastest', 'Latency', 'Delay', 'Experiment'], rows, 2),
    note([
      shared.length > 0 && `All share: ${shared.join('; ')}. `,
      'Two policies are named where they tie, or differ by less than the noise between seeds.',
      comparisons.length > detailed &&
        ` The other sections show the first ${detailed} of ${all} set-ups.`,
      comparisons.length > rows.length && ` This table shows the first ${rows.length}.`,
    ]),
  ];
}
