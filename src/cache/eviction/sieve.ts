// SIEVE (Zhang et al., 2024). A use marks a copy. A hand goes round the queue from old to new,
// clears the marks that it passes, and evicts the first copy that has none.
import { resized } from '../../support/columns.js';
import type { EvictionRule } from './rule.js';
import { Queues } from './queues.js';

export const sieve: EvictionRule = {
  name: 'sieve',
  create(group) {
    const queues = new Queues(group);
    const hands = Int32Array.from({ length: group.caches }, (_, cache) => cache);
    let marked = new Uint8Array(0);
    return {
      grow(limit) {
        queues.grow(limit);
        marked = resized(marked, limit);
      },
      admits: () => true,
      added(cache, copy) {
        marked[copy] = 0;
        queues.added(cache, copy);
      },
      used: (_, copy) => void (marked[copy] = 1),
      removed(cache, copy) {
        if (hands[cache] === copy) hands[cache] = queues.newer(copy);
        queues.removed(cache, copy);
      },
      victim(cache) {
        let copy = hands[cache];
        for (; copy === cache || marked[copy] === 1; copy = queues.newer(copy)) marked[copy] = 0;
        return (hands[cache] = copy);
      },
    };
  },
};
