// What Squid's heap rules share. At each use, a copy's key becomes the cache's age plus the copy's
// worth, and the age is the last victim's key. So old popularity fades. Among equal keys, the least
// recently used copy goes.
import { resized } from '../../support/columns.js';
import { Heaps } from '../../support/heaps.js';
import type { EvictionRule } from './rule.js';

export function dynamicAging(
  name: string,
  worth: (uses: number, sizeBytes: number) => number,
): EvictionRule {
  return {
    name,
    create(group) {
      const heaps = new Heaps(group.caches);
      const ages = new Float64Array(group.caches);
      let uses = new Uint32Array(0);
      const keyOf = (cache: number, copy: number): number =>
        ages[cache] + worth(uses[copy], group.sizeBytes[group.objectOf(copy)]);
      return {
        grow(limit) {
          heaps.grow(limit);
          uses = resized(uses, limit);
        },
        admits: () => true,
        added(cache, copy) {
          uses[copy] = 1;
          heaps.add(cache, copy, keyOf(cache, copy));
        },
        used(cache, copy) {
          uses[copy]++;
          heaps.update(cache, copy, keyOf(cache, copy));
        },
        removed: (cache, copy) => heaps.remove(cache, copy),
        victim(cache) {
          ages[cache] = heaps.keyOf(heaps.least(cache));
          return heaps.least(cache);
        },
      };
    },
  };
}
