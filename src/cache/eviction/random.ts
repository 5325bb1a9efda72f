// Random replacement (Gallo et al., 2012): each of a cache's copies is as likely to go as any other.
import { indices } from '../../support/collections.js';
import { resized } from '../../support/columns.js';
import { Random, STREAMS } from '../../support/random.js';
import type { EvictionRule } from './rule.js';

export const random: EvictionRule = {
  name: 'random',
  create({ caches, seed }) {
    // With numbers of its own, a cache's choices do not depend on the other caches' requests.
    const randoms = indices(caches).map((cache) => new Random(seed, STREAMS.firstCache + cache));
    const held = indices(caches).map((): number[] => []);
    let places = new Int32Array(0);
    return {
      grow: (limit) => void (places = resized(places, limit)),
      admits: () => true,
      added: (cache, copy) => void (places[copy] = held[cache].push(copy) - 1),
      used: () => undefined,
      removed(cache, copy) {
        const last = held[cache].pop() ?? copy;
        if (last === copy) return;
        held[cache][places[copy]] = last;
        places[last] = places[copy];
      },
      victim: (cache) => held[cache][randoms[cache].below(held[cache].length)],
    };
  },
};
