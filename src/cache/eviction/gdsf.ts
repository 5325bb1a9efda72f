// Greedy-Dual-Size-Frequency, Squid's `heap GDSF`: it keeps small, popular objects, for hits.
import { dynamicAging } from './dynamic-aging.js';

export const gdsf = dynamicAging('gdsf', (uses, sizeBytes) => uses / sizeBytes);
