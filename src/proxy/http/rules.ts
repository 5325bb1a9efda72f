/** Where one proxy program differs from another. The rest of HTTP's rules are the same for all. */
export interface ProxyRules {
  /** A sibling answers a query with a hit only if its copy stays fresh for this much longer. */
  queryMarginS: number;
  /** How long a miss waits for another request's fetch, rather than start its own. */
  waitMs: number;
  /**
   * For this long a stale copy is served, and refreshed in the background. Then it is removed.
   * Without it, a stale copy stays, and its next request waits for a revalidation.
   */
  graceS?: number;
  /** Freshness is judged on a clock that counts whole seconds. */
  wholeSeconds: boolean;
  /** A copy of a copy expires with its source. Otherwise its lifetime starts again. */
  inheritsAge: boolean;
  /** A parent without a copy passes on its child's revalidation. Otherwise it asks for the body. */
  relaysValidators: boolean;
}
