// A user's own policy runs with its verdicts checked, so that a slip stops the run and does not
// pass for a result.
import { NO_COPY } from '../cache/cache-group.js';
import { DataError } from '../support/errors.js';
import type { Policy } from './policy.js';
import { serverOf } from './verdict.js';

export function checked(policy: Policy): Policy {
  return {
    ...policy,
    start(site, parameters) {
      const { group } = site;
      const route = policy.start(site, parameters);
      const holders: number[] = [];
      return (cache, object, request) => {
        holders.length = 0;
        for (let copy = group.firstCopy(object); copy !== NO_COPY; copy = group.nextCopy(copy)) {
          holders.push(group.cacheOf(copy));
        }
        const verdict = route(cache, object, request);
        const isVerdict = (verdict | 0) === verdict && verdict >= 0;
        if (isVerdict && (serverOf(verdict) < 0 || holders.includes(serverOf(verdict))))
          return verdict;
        throw new DataError(
          `At request ${request + 1}, the policy ${policy.name} ` +
            (isVerdict
              ? `says that cache ${serverOf(verdict) + 1} served an object that it did not hold.`
              : 'returned no verdict. Return servedBy(cache), missedAt(cache) or FROM_ORIGIN.'),
        );
      };
    },
  };
}
