/** The programs' own settings that change what they serve. One that is missing has its default. */
export interface ProxySettings {
  // nginx
  inactiveMs?: number;
  /** 0 where `proxy_cache_valid` is not set. */
  cacheValidMs?: number;
  cacheLock?: 'on' | 'off';
  // Varnish
  defaultTtlMs?: number;
  graceMs?: number;
}

/** As in nginx 1.22 and Varnish 7.1. */
export const DEFAULTS = {
  inactiveMs: 600_000,
  cacheValidMs: 0,
  cacheLock: 'off',
  defaultTtlMs: 120_000,
  graceMs: 10_000,
} as const satisfies Required<ProxySettings>;
