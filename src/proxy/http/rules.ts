/** Where one proxy program differs from another. The rest of HTTP's rules are the same for all. */
export interface ProxyRules {
  /** A sibling answers a query with a hit only if its copy stays fresh for this much longer. */
  queryMarginS: number;
}
