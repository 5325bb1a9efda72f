import { HEADERS_LOGFORMAT } from '../../log/formats/squid-headers.js';
import type { Proxy } from '../proxy.js';
import { configure, REPLACEMENT } from './config.js';
import { squidReading } from './reading.js';
import { setups } from './setups.js';

export const squid: Proxy = {
  title: 'Squid',
  storage: 'squid',
  rules: () => ({
    // As in `refreshCheckICP`.
    queryMarginS: 30,
    waitMs: 0,
    wholeSeconds: true,
    inheritsAge: true,
    relaysValidators: true,
  }),
  reading: squidReading,
  logformat: `${HEADERS_LOGFORMAT}\naccess_log /var/log/squid/headers.log coopcache`,
  error: { withHeaders: 0.01, without: 0.01 },
  deployment: {
    file: 'squid.conf',
    assign: 'random',
    evictionRules: Object.keys(REPLACEMENT),
    setups,
    configure,
  },
};
