import type { ProxyRules } from '../http/rules.js';

export const squidRules: ProxyRules = {
  storage: 'squid',
  // Squid's `refreshCheckICP`.
  queryMarginS: 30,
};
