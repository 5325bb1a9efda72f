// No cooperation: the baseline that every other policy has to beat.
import { NO_COPY } from '../../cache/cache-group.js';
import { definePolicy } from '../policy.js';
import { FROM_ORIGIN, servedBy } from '../verdict.js';

export const isolated = definePolicy({
  name: 'isolated',
  help: 'no cooperation',
  parameters: {},
  standsAlone: true,
  routing: () => ({}),
  start:
    ({ group }) =>
    (cache, object) => {
      const copy = group.find(cache, object);
      if (copy === NO_COPY) {
        group.store(cache, object);
        return FROM_ORIGIN;
      }
      group.use(copy);
      return servedBy(cache);
    },
});
