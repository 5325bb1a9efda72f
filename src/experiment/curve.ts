// One LRU cache for all clients, at many sizes.
import { curveOf, type CurvePoint } from '../replay/curve.js';
import { capacitiesInBytes } from '../replay/layout.js';
import { indices, sum } from '../support/collections.js';
import { expandList, type ListOption } from '../support/lists.js';
import type { Watcher } from '../support/progress.js';
import { formatBytes, parseBytes, parseSize } from '../support/units.js';
import type { Trace, TraceCounts } from '../trace/trace.js';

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

export async function hitRatioCurve(
  trace: Trace,
  options: CurveOptions = {},
): Promise<CurveResult> {
  const { size, maxObject } = options;
  const { sample } = trace.input.rules;
  const maxObjectBytes =
    maxObject === undefined ? null : parseBytes('--max-object', String(maxObject));
  const limit = maxObjectBytes ?? Infinity;
  const top = Math.ceil(Math.log2(sum(trace.sizeBytes) / sample));
  const wanted =
    size === undefined
      ? indices(SIZES_A_DOUBLING * DOUBLINGS + 1).map((i) =>
          Math.ceil(2 ** (top - i / SIZES_A_DOUBLING)),
        )
      : expandList('--size', size);
  const scaled = capacitiesInBytes(
    trace,
    wanted.map((text) => parseSize(String(text))),
  );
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
