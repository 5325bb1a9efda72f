// One LRU cache for all clients, at many sizes.
import { capacitiesInBytes } from '../../replay/layout.js';
import { uncorrectedWarnings } from '../../run/sampling.js';
import { parseSettings, type SettingOptions } from '../../run/settings/parse.js';
import { indices, sum } from '../../support/collections.js';
import { UsageError } from '../../support/errors.js';
import type { Watcher } from '../../support/progress.js';
import { formatBytes, type Size } from '../../support/units.js';
import type { Trace, TraceCounts } from '../../trace/trace.js';
import { isEnough } from '../enough.js';
import { curveOf, type CurvePoint } from './stack-distances.js';

/** By default there are four sizes to each doubling, up to room for every object. */
export interface CurveOptions extends SettingOptions<'curve'>, Watcher {}

export interface CurveResult {
  trace: TraceCounts;
  maxObjectBytes: number | null;
  /** A point is exact from this size on, and a lower bound below it. */
  exactFromBytes: number;
  /** By ascending size. Under `sample`, a size is that of the real cache, not of the scaled one. */
  points: CurvePoint[];
  /** The smallest of their sizes that gets 95% of the hits of the largest. */
  recommendedBytes: number;
  warnings: string[];
}

const SIZES_A_DOUBLING = 4;
const DOUBLINGS = 14;

interface CurvePlan {
  sizes?: Size[];
  maxObjectBytes: number | null;
}

/** Finds the mistakes that show without the trace. */
export async function planCurve(options: CurveOptions): Promise<CurvePlan> {
  const { size, maxObject } = await parseSettings('curve', options);
  if (size.some(({ value }) => value.length > 1)) {
    throw new UsageError(
      '--size: the curve is of one cache, so a slash is not a size. List sizes with commas.',
    );
  }
  return {
    sizes: size.length > 0 ? size.map(({ value }) => value[0]) : undefined,
    maxObjectBytes: maxObject.at(0)?.value ?? null,
  };
}

function usualSizes(trace: Trace): Size[] {
  const top = Math.ceil(Math.log2(sum(trace.sizeBytes) / trace.input.rules.sample));
  return indices(SIZES_A_DOUBLING * DOUBLINGS + 1).map((i) => ({
    amount: Math.ceil(2 ** (top - i / SIZES_A_DOUBLING)),
    unit: 'bytes',
  }));
}

export function enoughPoint<T extends { hitRatio: number }>(points: readonly T[]): T {
  const largest = points[points.length - 1];
  return points.find(({ hitRatio }) => isEnough(hitRatio, largest.hitRatio)) ?? largest;
}

export async function hitRatioCurve(
  trace: Trace,
  options: CurveOptions = {},
): Promise<CurveResult> {
  const { sizes: given, maxObjectBytes } = await planCurve(options);
  const { sample } = trace.input.rules;
  const limit = maxObjectBytes ?? Infinity;
  const scaled = capacitiesInBytes(trace, given ?? usualSizes(trace));
  const sizes = Float64Array.from(new Set(scaled)).sort();
  const largest = trace.sizeBytes.reduce(
    (most, bytes) => (bytes > limit ? most : Math.max(most, bytes)),
    0,
  );
  const exactFromBytes = Math.ceil(largest / sample);
  const warnings =
    sizes[0] < largest && (maxObjectBytes === null || given !== undefined)
      ? [
          `Below ${formatBytes(exactFromBytes)} some objects are larger than the cache, and the ratios are lower bounds. ${maxObjectBytes === null ? 'Pass' : 'Lower'} --max-object to leave those out.`,
        ]
      : [];
  const points = (await curveOf(trace, sizes, limit, options)).map((point) => ({
    ...point,
    sizeBytes: Math.round(point.sizeBytes / sample),
  }));
  return {
    trace: trace.counts,
    maxObjectBytes,
    exactFromBytes,
    points,
    recommendedBytes: enoughPoint(points).sizeBytes,
    warnings: [...warnings, ...uncorrectedWarnings(trace, 'These ratios')],
  };
}
