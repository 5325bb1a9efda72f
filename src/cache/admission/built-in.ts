import { indices } from '../../support/collections.js';
import { UsageError } from '../../support/errors.js';
import { PairTable } from '../../support/pair-table.js';
import { Random, STREAMS } from '../../support/random.js';
import { parseBytes, parseShare, parseWhole } from '../../support/units.js';
import type { AdmissionRule } from './rule.js';

function required(
  example: string,
  parse: (name: string, text: string) => number,
): AdmissionRule<number>['value'] {
  return {
    parse(text, _, name) {
      if (text === undefined) throw new UsageError(`${name} needs a value, as in ${example}.`);
      return parse(name, text);
    },
  };
}

export const all: AdmissionRule = { name: 'all', start: () => () => true };

/** A cache takes an object from the n-th time that it is offered, and remembers that after evicting it. */
export const nth: AdmissionRule<number> = {
  name: 'nth',
  value: required('nth=2', (name, text) => parseWhole(name, text, 1, 2 ** 31 - 1)),
  start(_, n) {
    const refusals = new PairTable();
    return (cache, object) => {
      const count = refusals.get(cache, object) + 1;
      if (count < n) refusals.set(cache, object, count);
      return count >= n;
    };
  },
};

export const size: AdmissionRule<number> = {
  name: 'size',
  value: required('size=64KB', parseBytes),
  start:
    ({ trace }, mostBytes) =>
    (_, object) =>
      trace.sizeBytes[object] <= mostBytes,
};

export const chance: AdmissionRule<number> = {
  name: 'chance',
  value: required('chance=0.1', parseShare),
  start({ caches, random }, probability) {
    // With numbers of its own, a cache's choices do not depend on the other caches' requests.
    const seed = random.below(2 ** 32);
    const randoms = indices(caches).map((cache) => new Random(seed, STREAMS.firstCache + cache));
    return (cache) => randoms[cache].next() < probability;
  },
};
