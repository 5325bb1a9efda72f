// The one table of a piece of advice: its set-ups, one cache of the total size, and other sizes.
import type { Advice } from '../study/advice/result.js';
import { formatMs } from '../study/advice/summary.js';
import { formatPercent, formatShare } from '../support/text.js';
import { formatSize } from '../support/units.js';

export type AdviceTable = Pick<Advice, 'ranking' | 'sizing' | 'oneCache'>;

interface Row {
  name: string;
  sizeBytes: number;
  latency: number;
  meanMs: number | null;
  hitRatio: number;
  byteHitRatio: number;
  busiestLoad?: number;
  afterFailure?: number | null;
}

/** The first row has the headings. */
export function adviceTable(
  { ranking, sizing, oneCache }: AdviceTable,
  caches: number,
): string[][] {
  const [first] = ranking;
  const { recommendedBytes } = sizing;
  const near = (ratio: number): Row[] =>
    sizing.points
      .filter(({ sizeBytes }) => Math.abs(sizeBytes / recommendedBytes / ratio - 1) < 0.01)
      .slice(0, 1)
      .map((point) => ({
        ...point,
        name: `${caches > 1 ? `${first.title}, ` : ''}${ratio < 1 ? 'half' : 'twice'} the size`,
      }));
  const rows: Row[] = [
    ...(caches > 1 ? ranking : [{ ...first, title: 'one cache' }]).map((each) => ({
      ...each,
      name: each.title + (each.withheld ? ' (not advised)' : ''),
      sizeBytes: recommendedBytes,
      hitRatio: 1 - each.requests.origin,
      byteHitRatio: 1 - each.originBytes,
    })),
    ...near(0.5),
    ...near(2),
    ...(caches > 1 ? [{ ...oneCache, name: 'one cache' }] : []),
  ];
  const signed = (share: number): string => `${share > 0 ? '+' : ''}${formatShare(share)}`;
  const columns: [heading: string, cell: (row: Row) => string][] = [
    ['set-up', ({ name }) => name],
    [
      sizing.points.some(({ size }) => size.includes('/')) ? 'mean size' : 'size',
      ({ sizeBytes }) => formatSize(sizeBytes),
    ],
    [
      first.meanMs === null ? 'latency' : 'mean wait',
      ({ meanMs, latency }) => (meanMs === null ? latency.toFixed(4) : formatMs(meanMs)),
    ],
    ['hits', ({ hitRatio }) => formatPercent(hitRatio)],
    ['byte hits', ({ byteHitRatio }) => formatPercent(byteHitRatio)],
  ];
  if (first.afterFailure !== null) {
    columns.push([
      'busiest',
      ({ busiestLoad }) => (busiestLoad === undefined ? '' : formatPercent(busiestLoad)),
    ]);
    columns.push([
      'one fails',
      ({ afterFailure }) => (typeof afterFailure === 'number' ? signed(afterFailure) : ''),
    ]);
  }
  return [
    columns.map(([heading]) => heading),
    ...rows.map((row) => columns.map(([, cell]) => cell(row))),
  ];
}

const LEGENDS: Partial<Record<string, string>> = {
  latency: 'Latency is the mean wait, as a share of that with no cache.',
  busiest:
    "busiest: one cache's share of the work. one fails: the change in misses once a cache is lost.",
};

/** A line for each heading that needs one. */
export const adviceLegend = ([headings]: string[][]): string[] =>
  headings.flatMap((heading) => LEGENDS[heading] ?? []);
