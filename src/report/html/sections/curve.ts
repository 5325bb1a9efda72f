import { clausesOf } from '../../../run/settings/record.js';
import { groupsOf } from '../../../support/collections.js';
import { formatBytes } from '../../../support/units.js';
import { type Figures, gallery } from '../charts/figures.js';
import { type Markup, note } from '../markup.js';
import { look } from '../charts/palette.js';
import type { StoredCurve } from '../records.js';
import { sizeAxis } from '../charts/size-axis.js';

const MOST_CURVES = 4;

function curveChart(figures: Figures, { experiment, settings, points }: StoredCurve): Markup {
  const bounded = points.findLast(({ exact }) => !exact);
  const sizes = points.map(({ sizeBytes }) => sizeBytes);
  return figures.xy({
    name: 'size',
    title:
      'One LRU cache for all clients' +
      (bounded ? `; lower bounds up to ${formatBytes(bounded.sizeBytes)}` : ''),
    source:
      experiment.trace.name +
      clausesOf(settings)
        .map((clause) => `; ${clause}`)
        .join(''),
    x: sizeAxis('Cache size', sizes),
    y: { label: 'Hit ratio (%)', zero: true },
    series: (['hitRatio', 'byteHitRatio'] as const).map((key, i) => ({
      label: ['by requests', 'by bytes'][i],
      ...look(i),
      points: points.map((point) => ({ x: point.sizeBytes, y: 100 * point[key] })),
    })),
  });
}

export function curveSection(figures: Figures, stored: StoredCurve[]): Markup[] {
  const drawable = stored
    .map((curve) => ({ ...curve, points: curve.points.filter(({ sizeBytes }) => sizeBytes > 0) }))
    .filter(({ points }) => points.length > 0);
  const curves = groupsOf(drawable, ({ experiment, points }) => [
    experiment.trace.identity,
    points.map(({ sizeBytes, hitRatio }) => [sizeBytes, hitRatio]),
  ]).map(([newest]) => newest);
  if (curves.length === 0) return [];
  return [
    gallery(curves.slice(0, MOST_CURVES).map((curve) => curveChart(figures, curve))),
    note([
      'Where some objects are larger than the cache, a ratio is a lower bound.',
      curves.length > MOST_CURVES &&
        ` These are the newest ${MOST_CURVES} of ${curves.length} curves.`,
    ]),
  ];
}
