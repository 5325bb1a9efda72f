import { indices } from '../../../support/collections.js';
import { formatBytes } from '../../../support/units.js';
import type { Axis } from './figures.js';

const MOST_TICKS = 5;

/** A logarithmic axis with ticks at powers of two, for sizes above 0 in ascending order. */
export function sizeAxis(label: string, sizes: number[]): Axis {
  const first = Math.floor(Math.log2(sizes[0]));
  const doublings = Math.max(1, Math.ceil(Math.log2(sizes[sizes.length - 1])) - first);
  const step = Math.ceil((doublings + 1) / MOST_TICKS);
  return {
    label: `${label} (bytes, log scale)`,
    // A scale of type log would leave most of these ticks without their labels.
    transform: Math.log2,
    domain: [first, first + doublings],
    ticks: indices(Math.floor(doublings / step) + 1).map((i) => first + i * step),
    tickFormat: (power: number) => formatBytes(2 ** power).replace('.0', ''),
  };
}
