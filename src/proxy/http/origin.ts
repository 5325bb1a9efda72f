// The origins' side of a replay: what they answer, and what that costs them.
import { type HttpColumns, NEVER_STALE } from '../../trace/http.js';
import { inSeconds } from './copies.js';
import type { ProxyRules } from './rules.js';

/** Of a cache's measured requests. */
export interface HttpCounts {
  /** Those that waited for the origin, only to hear that a stored copy was unchanged. */
  revalidated: number;
  /** Those for objects that may not be stored. */
  uncacheable: number;
  /** With the fetches that it made in the background. */
  originRequests: number;
  /** The bodies that origins sent. */
  originBytes: number;
}

export class Origin {
  /** By object: how often it has changed. */
  readonly versions: Int32Array;

  /** `ttlMs` replaces every lifetime. Without times in the log, an answer takes none. */
  constructor(
    private readonly http: HttpColumns,
    private readonly rules: ProxyRules,
    private readonly ttlMs: number | null,
    private readonly timed: boolean,
  ) {
    this.versions = new Int32Array(http.storable.length);
  }

  answeredMs(object: number, askedMs: number): number {
    return this.timed ? askedMs + this.http.answerMs[object] : askedMs;
  }

  expiresS(object: number, answeredMs: number): number {
    const answeredS = inSeconds(this.rules, answeredMs);
    if (this.ttlMs !== null) return answeredS + this.ttlMs / 1000;
    const lifetimeS = this.http.lifetimeS[object];
    return lifetimeS === NEVER_STALE ? Infinity : answeredS + lifetimeS;
  }
}
