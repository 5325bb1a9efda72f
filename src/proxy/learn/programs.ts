// Where a program treats requests otherwise than the log shows them, the facts are changed to suit.
import { type Exchanges, RESULTS } from '../../trace/exchanges.js';
import { type HttpColumns, NEVER_STALE, REQUEST } from '../../trace/http.js';
import type { Trace } from '../../trace/trace.js';
import type { Evidence } from './evidence.js';
import type { Stated } from './headers.js';
import type { History } from './history.js';

/** Another program's tags show what that one did, so the headers decide wherever they can. */
export function preferHeaders({ found, leastS, mostS }: Evidence, stated: Stated): void {
  for (let object = 0; object < found.length; object++) {
    if (stated.storable[object] === 0) found[object] = 0;
    if (Number.isNaN(stated.lifetimeS[object])) continue;
    leastS[object] = 0;
    mostS[object] = NEVER_STALE;
  }
}

/** A pass remains, since it was the operator's choice. */
export function ignoreClients({ facts, result }: History): void {
  for (let at = 0; at < facts.length; at++) {
    if (result[at] !== RESULTS.pass) facts[at] &= ~(REQUEST.reload | REQUEST.revalidate);
  }
}

/** Makes each miss bring the whole object, except a pass, which is sent on as it is. */
export function fetchWhole(
  {
    object,
    facts,
    bodyBytes,
    logged,
  }: Pick<Trace, 'object'> & Pick<HttpColumns, 'facts' | 'bodyBytes' | 'logged'>,
  { headers: { contentLength } }: Exchanges,
  sizeBytes: Float64Array,
  headerBytes: number,
): void {
  for (let i = 0; i < facts.length; i++) {
    if (facts[i] & REQUEST.reload) continue;
    // These programs' logs mark no aborts, so a reply that seems whole may be short of its length.
    const wholeBytes =
      facts[i] & REQUEST.whole
        ? contentLength?.[logged[i]] || 0
        : sizeBytes[object[i]] - headerBytes;
    bodyBytes[i] = Math.max(bodyBytes[i], wholeBytes);
    facts[i] |= REQUEST.whole;
  }
}
