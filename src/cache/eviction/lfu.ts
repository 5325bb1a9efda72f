// Perfect LFU: the least often used copy goes, and a cache remembers an object's count after
// evicting it. Among equals, the least recently used goes.
import { Heaps } from '../../support/heaps.js';
import { PairTable } from '../../support/pair-table.js';
import type { EvictionRule } from './rule.js';

export const lfu: EvictionRule = {
  name: 'lfu',
  create(group) {
    const heaps = new Heaps(group.caches);
    const pastUses = new PairTable();
    return {
      grow: (limit) => heaps.grow(limit),
      admits: () => true,
      added: (cache, copy, object) => heaps.add(cache, copy, pastUses.get(cache, object) + 1),
      used: (cache, copy) => heaps.update(cache, copy, heaps.keyOf(copy) + 1),
      removed(cache, copy, object) {
        pastUses.set(cache, object, heaps.keyOf(copy));
        heaps.remove(cache, copy);
      },
      victim: (cache) => heaps.least(cache),
    };
  },
};
