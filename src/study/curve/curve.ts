// One LRU cache for all clients, at many sizes.
import { curveOf, type CurvePoint } from './stack-distances.js';
import { capacitiesInBytes } from '../../replay/layout.js';
import { indices, sum } from '../../support/collections.js';
import { expandList, type ListOption } from '../../support/lists.js';
import type { Watcher } from '../../support/progress.js';
import { formatBytes, parseBytes, parseSize, type Size } from '../../support/units.js';
import type { Trace, TraceCounts } from '../../trace/trace.js';

export interface CurveOptions extends Watcher {
  /** By default, four sizes to each doubling, up to room for every object. */
  size?: ListOption;
  maxObject?: string | number;
}

export interface CurveResult {
  trace: TraceCounts;
  maxObjectBytes: number | null;
  /** A point is exact from this size on, and a lower bound below it. */
  exactFromBytes: number;
  /** By ascending size. Under `sample`, a size is that of the real cache, not of the scaled one. */
  points: CurvePoint[];
  warnings: string[];
}

const SIZES_A_DOUBLING = 4;
const DOUBLINGS = 14;

interface CurvePlan {
  sizes?: Size[];
  maxObjectBytes: number | null;
}

/** Finds the mistakes that show without the trace. */
export function planCurve({ size, maxObject }: CurveOptions): CurvePlan {
  return {
    sizes:
      size === undefined ? undefined : expandList('--size', size).map((text) => parseSize(text)),
    maxObjectBytes: maxObject === undefined ? null : parseBytes('--max-object', String(maxObject)),
  };
}

function usualSizes(trace: Trace): Size[] {
  const top = Math.ceil(Math.log2(sum(trace.sizeBytes) / trace.input.rules.sample));
  return indices(SIZES_A_DOUBLING * DOUBLINGS + 1).map((i) => ({
    amount: Math.ceil(2 ** (top - i / SIZES_A_DOUBLING)),
    unit: 'bytes',
  }));
}

export async function hitRatioCurve(
  trace: Trace,
  options: CurveOptions = {},
): Promise<CurveResult> {
  const { size, maxObject } = options;
  const { sizes: wanted = usualSizes(trace), maxObjectBytes } = planCurve(options);
  const { sample } = trace.input.rules;
  const limit = maxObjectBytes ?? Infinity;
  const scaled = capacitiesInBytes(trace, wanted);
  const sizes = Float64Array.from(new Set(scaled)).sort();
  const largest = trace.sizeBytes.reduce(
    (most, bytes) => (bytes > limit ? most : Math.max(most, bytes)),
    0,
  );
  const exactFromBytes = Math.ceil(largest / sample);
  const warnings =
    sizes[0] < largest && (maxObject === undefined || size !== undefined)
      ? [
          `Below ${formatBytes(exactFromBytes)} some objects are larger than the cache, and the ratios are lower bounds. ${maxObject === undefined ? 'Pass' : 'Lower'} --max-object to leave those out.`,
        ]
      : [];
  const points = (await curveOf(trace, sizes, limit, options)).map((point) => ({
    ...point,
    sizeBytes: Math.round(point.sizeBytes / sample),
  }));
  return { trace: trace.counts, maxObjectBytes, exactFromBytes, points, warnings };
}
