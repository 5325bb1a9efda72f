// The Home protocol (Zu and Subhlok, 2003): a local miss goes through the object's home, and both
// the home and the requester keep a copy.
import { NO_COPY } from '../../cache/cache-group.js';
import { throughHome } from './carp.js';
import { HOME_PARAMETERS } from '../hash/homes.js';
import { definePolicy } from '../policy.js';
import { FROM_ORIGIN, servedBy } from '../verdict.js';

export const home = definePolicy({
  name: 'home',
  help: "a local miss goes through the object's home, and both keep a copy",
  parameters: HOME_PARAMETERS,
  asks: 'parents',
  start(site, parameters) {
    const { group } = site;
    const forward = throughHome(site, parameters);
    return (cache, object, request) => {
      const own = group.find(cache, object);
      if (own !== NO_COPY) {
        group.use(own);
        return servedBy(cache);
      }
      const verdict = forward(cache, object, request);
      // A request goes straight to the origin only from its home, which has stored the object.
      if (verdict !== FROM_ORIGIN) group.store(cache, object);
      return verdict;
    };
  },
});
