import { meanOf, spaced } from '../../../support/collections.js';
import { formatCount } from '../../../support/text.js';
import { formatLatency } from '../../terminal/table.js';
import { type Figures, gallery } from '../charts/figures.js';
import {
  type Candidate,
  type Comparison,
  type Delay,
  delayAxes,
  describeDelay,
  LATENCY_LABEL,
  ranking,
  rivals,
  sourceOf,
} from '../comparisons.js';
import { type Content, markup, type Markup, note, table } from '../markup.js';

const MOST_ROWS = 20;
const MOST_COLUMNS = 11;

function latencyTable({ candidates, drawn, delays, focus, setup }: Comparison): Content {
  const ranks = new Map(ranking(candidates, focus).map(({ label }, rank) => [label, rank]));
  const rank = ({ label }: Candidate): number => ranks.get(label) ?? ranks.size;
  const isDrawn = ({ label }: Candidate): number => Number(drawn.some((d) => d.label === label));
  const rows = candidates
    .toSorted((a, b) => isDrawn(b) - isDrawn(a) || rank(a) - rank(b))
    .slice(0, MOST_ROWS)
    .sort((a, b) => rank(a) - rank(b));
  const columns = spaced(delays, MOST_COLUMNS);
  const least = columns.map((delay) => rivals(candidates, delay)[0].latency);
  const heading = ({ delay, peerDelay }: Delay): string =>
    delay === null ? peerDelay : `D\u00a0=\u00a0${delay}`;
  const scores = ({ scores: own }: Candidate): Content[] =>
    columns.map(({ peerDelay }, i) => {
      const text = formatLatency(own.get(peerDelay)?.latency ?? null);
      return own.get(peerDelay)?.latency === least[i] ? markup`<b>${text}</b>` : text;
    });
  const bounds = rows.map(({ scores: own }) => {
    const score = own.get(focus.peerDelay);
    if (!score || score.results.some(({ boundLatency }) => boundLatency === null)) return null;
    const best = meanOf(score.results, ({ boundLatency }) => boundLatency ?? 0);
    return [best, score.latency - best].map((latency) => formatLatency(latency));
  });
  const isBounded = bounds.some(Boolean);
  const all = formatCount(candidates.length);
  return [
    table(
      [
        'Policy',
        ...columns.map(heading),
        ...(isBounded ? ['Bound', `Gap at ${heading(focus)}`] : []),
      ],
      rows.map((row, i) => [
        row.label,
        ...scores(row),
        ...(bounds[i] ?? (isBounded ? ['-', '-'] : [])),
      ]),
    ),
    note([
      'The fastest at each delay is in bold. ',
      `One infinite cache would reach ${formatLatency(setup.ceilingLatency)}${setup.experiment.trace.input.rules.sample < 1 ? ' on the sample alone' : ''}.`,
      isBounded &&
        ' No policy with the same storage is faster than the bound, and the gap is the distance from it.',
      drawn.length < candidates.length &&
        ` Of ${all} policies, the charts show ${drawn.length} and the table ${rows.length}.`,
      columns.length < delays.length &&
        ` The table shows ${columns.length} of ${formatCount(delays.length)} delays.`,
    ]),
  ];
}

export function latencySection(figures: Figures, comparison: Comparison): Markup {
  const { drawn, focus } = comparison;
  const source = sourceOf(comparison);
  const lines = delayAxes(comparison).map(({ label, delays }) =>
    figures.xy({
      name: 'latency',
      title: 'Latency against the delay; lower is better',
      source,
      x: { label },
      y: { label: LATENCY_LABEL },
      series: drawn.map((candidate) => ({
        ...candidate,
        points: delays.flatMap(({ x, peerDelay }) => {
          const score = candidate.scores.get(peerDelay);
          return score === undefined ? [] : [{ x, y: score.latency }];
        }),
      })),
    }),
  );
  const bars = figures.bars({
    name: 'ranking',
    title: `Latency at ${describeDelay(focus)}`,
    source,
    x: { label: LATENCY_LABEL },
    of: 'Policy, fastest first',
    parts: [{ label: 'latency', colour: '#59636e', ink: '#fff' }],
    bars: ranking(drawn, focus).map(({ label, latency }) => ({ label, amounts: [latency] })),
    format: formatLatency,
  });
  return markup`${gallery([...lines, bars])}${latencyTable(comparison)}`;
}
