import type { StorageName } from '../cache/storage.js';
import type { Deployment } from './deployment.js';
import type { ProxyRules } from './http/rules.js';
import type { ProxyReading } from './learn/reading.js';
import type { ProxySettings } from './settings.js';

/** All that is particular to one proxy program. */
export interface Proxy {
  /** Its name in a sentence. */
  title: string;
  /** Its storage model, unless the user names another. */
  storage: StorageName;
  rules(settings: ProxySettings): ProxyRules;
  reading: ProxyReading;
  /** The configuration that makes it log all that `reading` can use. */
  logformat: string;
  deployment: Deployment;
  /**
   * The share of requests by which replays missed the real program on its recordings, beyond the
   * pessimistic and optimistic readings of a log with caching headers and of one without.
   */
  error: { withHeaders: number; without: number };
}
