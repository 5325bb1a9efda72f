// What a replay under `--proxy` knows of the traffic. src/proxy/learn works it out from a log.

/** A request's facts, as bits. */
export const REQUEST = {
  /** A miss brings the whole object. In Squid, a 304, a range or an aborted reply does not. */
  whole: 1,
  /** The origin's object has changed since the request before. */
  changed: 2,
  /** The client takes no stored copy. */
  reload: 4,
  /** The client takes a stored copy only after revalidation. */
  revalidate: 8,
} as const;

/** The lifetime of an object that never goes stale. */
export const NEVER_STALE = 2 ** 32 - 1;

/** Columns on shared memory. */
export interface HttpColumns {
  // By request
  /** What the client was sent, as the log counts it. */
  sentBytes: Float64Array;
  /** The body that a miss brings from the origin. */
  bodyBytes: Float64Array;
  /** `REQUEST`. */
  facts: Uint8Array;
  /** Its place in the trace that was read, since requests are replayed in the order of their starts. */
  logged: Int32Array;

  // By object
  /** 1 if the proxy may store it. */
  storable: Uint8Array;
  /** How long it stays fresh, in whole seconds. */
  lifetimeS: Uint32Array;
  /** How long the origin takes to begin its answer. */
  answerMs: Uint32Array;
}
