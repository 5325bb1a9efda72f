// One cache of the total size, in which every hit is local: what cooperation would give if it were
// free and perfectly shared. The pool is booked to the first cache.
import { NO_COPY } from '../../cache/cache-group.js';
import { sum } from '../../support/collections.js';
import { definePolicy } from '../policy.js';
import { FROM_ORIGIN, servedBy } from '../verdict.js';

const POOL = 0;

export const pooled = definePolicy({
  name: 'pooled',
  help: 'one cache of the total size, as a reference',
  parameters: {},
  routing: () => ({ pooled: true }),
  refuses({ evict, changes }) {
    if (changes) return 'is one cache, so no part of it can fail, leave or join';
    return new Set(evict).size > 1 ? 'is one cache, and needs one eviction rule' : undefined;
  },
  shape(given) {
    const total = sum(given.map(({ capacityBytes }) => capacityBytes));
    return given.map((shape, cache) =>
      cache === POOL
        ? { ...shape, capacityBytes: total, merges: given.length }
        : { ...shape, capacityBytes: 0 },
    );
  },
  start({ group, declareReach }) {
    declareReach(() => true);
    return (cache, object) => {
      const copy = group.firstCopy(object);
      if (copy === NO_COPY) {
        group.store(POOL, object);
        return FROM_ORIGIN;
      }
      group.use(copy);
      return servedBy(cache);
    };
  },
});
