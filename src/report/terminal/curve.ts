import { type CurveResult, enoughPoint } from '../../study/curve/curve.js';
import { ENOUGH } from '../../study/enough.js';
import { wrap } from './wrap.js';
import type { CurvePoint } from '../../study/curve/stack-distances.js';
import { formatPercent } from '../../support/text.js';
import { formatBytes } from '../../support/units.js';
import type { Trace } from '../../trace/trace.js';
import { traceHeadline } from '../trace-headline.js';
import { paragraphs, renderTable } from './table.js';

function conclusion(
  points: readonly CurvePoint[],
  hits: (point: CurvePoint) => string,
): string | undefined {
  if (points.length < 2) return undefined;
  const enough = enoughPoint(points);
  const largest = points[points.length - 1];
  if (largest.hitRatio === 0) return 'No size that was tried gets a hit.';
  const others = [0.5, 2].flatMap((ratio) => {
    const point = points.find(
      ({ sizeBytes }) => Math.abs(sizeBytes / enough.sizeBytes / ratio - 1) < 0.01,
    );
    return point === undefined ? [] : ` ${ratio < 1 ? 'Half' : 'Twice'} that gets ${hits(point)}.`;
  });
  const verdict =
    enough === largest
      ? `Hits still rise at the largest size, ${formatBytes(enough.sizeBytes)}, which gets ${hits(enough)}.`
      : `${formatBytes(enough.sizeBytes)} is enough: it gets ${hits(enough)} hits, at least ${100 * ENOUGH}% as many as ${formatBytes(largest.sizeBytes)} gets (${hits(largest)}).`;
  return wrap(`${verdict}${others.join('')} This is an ideal cache; advise sizes a real proxy.`);
}

/** `thinned` shows only every fourth size, which by default is each doubling. */
export function renderCurve(
  trace: Trace,
  { points, exactFromBytes }: CurveResult,
  thinned: boolean,
): string {
  const bound = ({ sizeBytes }: CurvePoint): string => (sizeBytes < exactFromBytes ? '≥ ' : '');
  const table = renderTable<CurvePoint>(
    [
      { heading: 'size', cell: ({ sizeBytes }) => formatBytes(sizeBytes) },
      { heading: 'hits', cell: (point) => bound(point) + formatPercent(point.hitRatio) },
      { heading: 'byte hits', cell: (point) => bound(point) + formatPercent(point.byteHitRatio) },
    ],
    points.filter((_, i) => !thinned || (points.length - 1 - i) % 4 === 0),
  );
  return paragraphs(
    traceHeadline(trace),
    `One LRU cache for all clients\n${table}`,
    conclusion(points, (point) => bound(point) + formatPercent(point.hitRatio)),
  );
}
