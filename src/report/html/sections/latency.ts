import { spaced } from '../../../support/collections.js';
import { formatCount } from '../../../support/text.js';
import { formatLatency } from '../../terminal/table.js';
import { type Figures, gallery } from '../charts/figures.js';
import {
  type Contender,
  type Contest,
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

function latencyTable({ contenders, drawn, delays, focus, setup }: Contest): Content {
  const ranks = new Map(ranking(contenders, focus).map(({ label }, rank) => [label, rank]));
  const rank = ({ label }: Contender): number => ranks.get(label) ?? ranks.size;
  const isDrawn = ({ label }: Contender): number => Number(drawn.some((d) => d.label === label));
  const rows = contenders
    .toSorted((a, b) => isDrawn(b) - isDrawn(a) || rank(a) - rank(b))
    .slice(0, MOST_ROWS)
    .sort((a, b) => rank(a) - rank(b));
  const columns = spaced(delays, MOST_COLUMNS);
  const least = columns.map((delay) => rivals(contenders, delay)[0].latency);
  const heading = ({ delay, peerDelay }: Delay): string =>
    delay === null ? peerDelay : `D\u00a0=\u00a0${delay}`;
  const scores = ({ scores: own }: Contender): Content[] =>
    columns.map(({ peerDelay }, i) => {
      const text = formatLatency(own.get(peerDelay)?.latency ?? null);
      return own.get(peerDelay)?.latency === least[i] ? markup`<b>${text}</b>` : text;
    });
  const all = formatCount(contenders.length);
  return [
    table(
      ['Policy', ...columns.map(heading)],
      rows.map((row) => [row.label, ...scores(row)]),
    ),
    note([
      'The fastest at each delay is in bold. ',
      `One infinite cache would reach ${formatLatency(setup.ceilingLatency)}.`,
      drawn.length < contenders.length &&
        ` Of ${all} policies, the charts show ${drawn.length} and the table ${rows.length}.`,
      columns.length < delays.length &&
        ` The table shows ${columns.length} of ${formatCount(delays.length)} delays.`,
    ]),
  ];
}

export function latencySection(figures: Figures, contest: Contest): Markup {
  const { drawn, focus } = contest;
  const source = sourceOf(contest);
  const lines = delayAxes(contest).map(({ label, delays }) =>
    figures.xy({
      name: 'latency',
      title: 'Latency against the delay; lower is better',
      source,
      x: { label },
      y: { label: LATENCY_LABEL },
      series: drawn.map((contender) => ({
        ...contender,
        points: delays.flatMap(({ x, peerDelay }) => {
          const score = contender.scores.get(peerDelay);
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
  return markup`${gallery([...lines, bars])}${latencyTable(contest)}`;
}
