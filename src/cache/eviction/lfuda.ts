// LFU with dynamic aging, Squid's `heap LFUDA`: it keeps popular objects of any size, for byte hits.
import { dynamicAging } from './dynamic-aging.js';

export const lfuda = dynamicAging('lfuda', (uses) => uses);
