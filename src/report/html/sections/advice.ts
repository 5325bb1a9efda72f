// The newest piece of advice, below the verdict with which the page opens.
import { proxyNamed } from '../../../proxy/registry.js';
import { isAnswered } from '../../../study/advice/result.js';
import { meanOf } from '../../../support/collections.js';
import { adviceLegend, adviceTable } from '../../advice-table.js';
import { describeFlips, notableRanges } from '../../flips.js';
import { type Figures, gallery } from '../charts/figures.js';
import { COLOURS, look } from '../charts/palette.js';
import { sizeAxis } from '../charts/size-axis.js';
import {
  DELAY_LABEL,
  describeSetup,
  LATENCY_LABEL,
  ROUND_TRIP_LABEL,
  seedsOf,
  sourceOf,
} from '../comparisons.js';
import { lines, markup, type Markup, note, paragraph, table } from '../markup.js';
import type { StoredAdvice } from '../records.js';

const MOST_EARLIER = 20;

function source({ results }: StoredAdvice, size?: string): string {
  const [setup] = results;
  return sourceOf({ setup, description: describeSetup(setup, seedsOf(results), size) });
}

function sizeChart(figures: Figures, advice: StoredAdvice): Markup | false {
  const { sizing, ranking, results } = advice;
  const points = sizing.points.filter(({ sizeBytes }) => sizeBytes > 0);
  if (points.length < 2) return false;
  const sizes = points.map(({ sizeBytes }) => sizeBytes);
  return figures.xy({
    name: 'advice-size',
    title: 'Wait by size; the advice is marked',
    source: source(advice, ''),
    x: sizeAxis('Size of each cache', sizes),
    y: { label: ranking[0].meanMs === null ? LATENCY_LABEL : 'Mean wait (ms)', zero: true },
    marked: [sizing.recommendedBytes],
    series: [
      {
        label: results[0].cacheCount > 1 ? ranking[0].title : 'one cache',
        ...look(0),
        points: points.map(({ sizeBytes, meanMs, latency }) => ({
          x: sizeBytes,
          y: meanMs ?? latency,
        })),
      },
    ],
  });
}

function delayChart(figures: Figures, advice: StoredAdvice): Markup {
  const { ranking, results, delay, peerRttMs } = advice;
  const flips = notableRanges(advice)
    .slice(0, -1)
    .flatMap(({ to }) => to ?? []);
  const inMs = delay === null;
  const end = inMs ? 1.25 * Math.max(1, peerRttMs ?? 0, ...flips) : 1;
  const offered = ranking.filter(({ withheld }) => !withheld).slice(0, COLOURS.length);
  return figures.xy({
    name: 'advice-delay',
    title: `Latency by delay${flips.length > 0 ? '; the flips are marked' : ''}`,
    source: source(advice),
    x: { label: inMs ? ROUND_TRIP_LABEL : DELAY_LABEL },
    y: { label: LATENCY_LABEL },
    marked: flips,
    series: offered.map(({ policy, title }, i) => {
      const own = results.filter((result) => result.policy === policy);
      const base = meanOf(own, ({ latencyBase }) => latencyBase ?? 0);
      const slope = meanOf(own, (run) => (inMs ? run.latencyPerMs : run.latencyPerDelay) ?? 0);
      return {
        label: title,
        ...look(i),
        points: [0, end].map((x) => ({ x, y: base + slope * x })),
      };
    }),
  });
}

function figuresPart(figures: Figures, advice: StoredAdvice): Markup {
  const { cacheCount } = advice.results[0];
  const cells = adviceTable(advice, cacheCount);
  const [headings, ...rows] = cells;
  return markup`${[
    table(headings, rows),
    adviceLegend(cells).map(note),
    gallery([sizeChart(figures, advice), cacheCount > 1 && delayChart(figures, advice)]),
    cacheCount > 1 && paragraph(describeFlips(advice)),
    advice.notes.map(paragraph),
  ]}`;
}

function configPart({ config, results: [{ proxy, cacheCount }] }: StoredAdvice): Markup {
  const { file } = proxyNamed(proxy ?? 'squid').deployment;
  const hosts =
    cacheCount > 1 &&
    ' on the first host. Any addresses are examples. With --hosts and --json, advise gives the lines for all your hosts';
  return markup`${paragraph([`For ${file}`, hosts, '.'])}<pre><code>${lines(config.trimEnd())}</code></pre>\n`;
}

/** `stored` has the newest first. */
export function adviceSections(
  figures: Figures,
  stored: readonly StoredAdvice[],
): [id: string, title: string, parts: Markup[]][] {
  const answered = stored.slice(0, 1).filter(isAnswered);
  const earlier = stored
    .slice(1, 1 + MOST_EARLIER)
    .map((advice) => [advice.summary[0], source(advice), advice.experiment.id]);
  return [
    ['advice', 'The advice in figures', answered.map((advice) => figuresPart(figures, advice))],
    ['config', 'Configuration', answered.map(configPart)],
    [
      'earlier',
      'Earlier advice',
      earlier.length > 0 ? [table(['Advice', 'For', 'Experiment'], earlier, 2)] : [],
    ],
  ];
}
