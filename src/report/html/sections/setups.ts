import { distinct, groupsOf } from '../../../support/collections.js';
import { formatCount } from '../../../support/text.js';
import { formatLatency } from '../../terminal/table.js';
import { type Figures, gallery } from '../charts/figures.js';
import {
  type Contest,
  describeDelay,
  describeSetup,
  LATENCY_LABEL,
  rivals,
  setupKeyApartFromSize,
  sourceOf,
} from '../comparisons.js';
import { closeRival } from '../finding.js';
import { type Markup, note, table } from '../markup.js';
import { sizeAxis } from '../charts/size-axis.js';

const MOST_ROWS = 60;
const MOST_CHARTS = 4;

const sizeOf = ({ totalBytes }: Contest): number => totalBytes;

/** For contests that differ in size alone. */
function sizeChart(figures: Figures, alike: Contest[]): Markup {
  const [{ setup, seeds, drawn, focus }] = alike;
  const ordered = alike.toSorted((a, b) => sizeOf(a) - sizeOf(b));
  return figures.xy({
    name: 'latency-by-size',
    title: `Latency against size, at ${describeDelay(focus)}`,
    source: sourceOf({ setup, description: describeSetup(setup, seeds, '') }),
    x: sizeAxis('Size of all caches together', ordered.map(sizeOf)),
    y: { label: LATENCY_LABEL },
    series: drawn.map((contender) => ({
      ...contender,
      points: ordered.flatMap((contest) => {
        const same = contest.contenders.find(({ label }) => label === contender.label);
        const score = same?.scores.get(focus.peerDelay);
        return score === undefined ? [] : [{ x: sizeOf(contest), y: score.latency }];
      }),
    })),
  });
}

export function setupSection(figures: Figures, contests: Contest[], detailed: number): Markup[] {
  if (contests.length < 2) return [];
  const charts = groupsOf(
    contests.filter((contest) => sizeOf(contest) > 0),
    ({ setup, seeds }) => [setupKeyApartFromSize(setup), seeds],
  )
    .filter((alike) => distinct(alike.map(sizeOf)).length > 1)
    .slice(0, MOST_CHARTS)
    .map((alike) => sizeChart(figures, alike));
  const clauses = contests.map((contest) => sourceOf(contest).split('; '));
  const shared = clauses[0].filter((clause) => clauses.every((own) => own.includes(clause)));
  const rows = contests.slice(0, MOST_ROWS).map((contest, i) => {
    const ranked = rivals(contest.contenders, contest.focus);
    const [best, rival] = [ranked[0], closeRival(ranked)];
    return [
      clauses[i].filter((clause) => !shared.includes(clause)).join('; ') || 'as all share',
      rival ? `${best.label} or ${rival.label}` : best.label,
      formatLatency(best.latency),
      contest.focus.peerDelay,
      contest.setup.experiment.id,
    ];
  });
  const all = formatCount(contests.length);
  return [
    gallery(charts),
    table(['Set-up', 'Fastest', 'Latency', 'Delay', 'Experiment'], rows, 2),
    note([
      shared.length > 0 && `All share: ${shared.join('; ')}. `,
      'Two policies are named where they tie, or differ by less than the noise between seeds.',
      contests.length > detailed &&
        ` The other sections show the first ${detailed} of ${all} set-ups.`,
      contests.length > rows.length && ` This table shows the first ${rows.length}.`,
    ]),
  ];
}
