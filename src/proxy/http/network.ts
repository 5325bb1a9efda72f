// The links between caches under HTTP's rules. A fetch moves what the client was sent, and a reload
// goes to no sibling, so whatever the policy asks one is dropped.
import type { CacheGroup } from '../../cache/cache-group.js';
import { type CacheState, Network } from '../../policy/network.js';
import type { HttpColumns } from '../../trace/http.js';
import type { Trace } from '../../trace/trace.js';
import { EVERY_PEER, type Transaction } from './transaction.js';

export class HttpNetwork extends Network {
  constructor(
    group: CacheGroup,
    trace: Trace,
    states: readonly CacheState[],
    distances: readonly number[] | undefined,
    private readonly transaction: Transaction,
    private readonly http: HttpColumns,
  ) {
    super(group, trace, states, distances);
  }

  override queryAll(cache: number, object: number): void {
    if (this.transaction.isReload) return;
    super.queryAll(cache, object);
    if (object === this.transaction.object) this.transaction.query(EVERY_PEER);
  }

  override query(cache: number, peer: number, object: number): void {
    if (this.transaction.isReload) return;
    super.query(cache, peer, object);
    if (object === this.transaction.object) this.transaction.query(peer);
  }

  override fetch(cache: number, peer: number, object: number): void {
    const { transaction } = this;
    if (object !== transaction.object) return super.fetch(cache, peer, object);
    const { request, peering } = transaction;
    // A child that fetches whole objects does so from its parent too.
    const fetched = peering.hasParents ? this.http.bodyBytes[request] : 0;
    this.exchange(cache, peer, object, Math.max(fetched, this.http.sentBytes[request]));
    transaction.forwardTo(peer);
  }

  override fetchInVain(cache: number, peer: number, object: number): void {
    if (!this.transaction.isReload) super.fetchInVain(cache, peer, object);
  }

  override falseHit(cache: number): void {
    if (!this.transaction.isReload) super.falseHit(cache);
  }
}
