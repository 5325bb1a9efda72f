import { NGINX_LOG_FORMAT } from '../../log/templates/nginx.js';
import type { Proxy } from '../proxy.js';
import { reverseDeployment } from '../reverse.js';
import { DEFAULTS } from '../settings.js';
import { nginxWriter } from './config.js';
import { nginxReading } from './reading.js';

/** The default of `proxy_cache_lock_timeout`. */
const LOCK_TIMEOUT_MS = 5000;

export const nginx: Proxy = {
  title: 'nginx',
  storage: 'nginx',
  rules: ({ cacheLock = DEFAULTS.cacheLock }) => ({
    queryMarginS: 0,
    waitMs: cacheLock === 'on' ? LOCK_TIMEOUT_MS : 0,
    wholeSeconds: true,
    inheritsAge: false,
    relaysValidators: false,
  }),
  reading: nginxReading,
  logformat: `${NGINX_LOG_FORMAT}\naccess_log /var/log/nginx/headers.log coopcache;`,
  error: { withHeaders: 0.01, without: 0.03 },
  deployment: reverseDeployment('nginx.conf', 'nginx', nginxWriter),
};
