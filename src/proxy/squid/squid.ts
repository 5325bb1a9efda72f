import { HEADERS_LOGFORMAT } from '../../log/formats/squid-headers.js';
import type { Proxy } from '../proxy.js';
import { configure } from './config.js';
import { squidReading } from './reading.js';
import { setups } from './setups.js';

export const squid: Proxy = {
  title: 'Squid',
  storage: 'squid',
  // The margin is that of `refreshCheckICP`.
  rules: { queryMarginS: 30 },
  reading: squidReading,
  logformat: `${HEADERS_LOGFORMAT}\naccess_log /var/log/squid/access.log coopcache`,
  deployment: { file: 'squid.conf', assign: 'random', setups, configure },
};
