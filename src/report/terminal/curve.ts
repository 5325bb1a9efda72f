import type { CurveResult } from '../../study/curve/curve.js';
import type { CurvePoint } from '../../study/curve/stack-distances.js';
import { formatPercent } from '../../support/text.js';
import { formatBytes } from '../../support/units.js';
import type { Trace } from '../../trace/trace.js';
import { traceHeadline } from '../headline.js';
import { paragraphs, renderTable } from './table.js';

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
  return paragraphs(traceHeadline(trace), `One LRU cache for all clients\n${table}`);
}
