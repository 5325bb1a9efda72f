// HTTP's rules, as a layer around a policy. The policy gets the layer's group and network in place
// of the plain ones, and the layer corrects its verdicts.
import type { CacheGroup } from '../../cache/cache-group.js';
import type { CacheState, Network } from '../../policy/network.js';
import type { Router } from '../../policy/policy.js';
import type { ParsedPolicy } from '../../policy/spec.js';
import { FROM_ORIGIN, serverOf } from '../../policy/verdict.js';
import { indices } from '../../support/collections.js';
import type { Clock } from '../../trace/clock.js';
import { type HttpColumns, REQUEST } from '../../trace/http.js';
import type { Trace } from '../../trace/trace.js';
import { HttpGroup } from './group.js';
import { HttpNetwork } from './network.js';
import { type HttpCounts, Origin } from './origin.js';
import type { ProxyRules } from './rules.js';
import { type Peering, Transaction } from './transaction.js';

interface LayerSetup extends ParsedPolicy {
  trace: Trace;
  clock: Clock;
  group: CacheGroup;
  states: readonly CacheState[];
  matrix?: readonly number[];
  ttlMs: number | null;
}

function peeringOf(rules: ProxyRules, { policy, parameters }: ParsedPolicy): Peering {
  return {
    marginS: policy.asks === 'by-query' ? rules.queryMarginS : 0,
    hasParents: policy.asks === 'parents',
    queryIsUse: policy.queryIsUse?.(parameters) ?? false,
  };
}

export class HttpLayer {
  readonly group: CacheGroup;
  readonly network: Network;
  /** By cache. */
  readonly counts: HttpCounts[];
  private readonly http: HttpColumns;
  private readonly timed: boolean;
  private readonly origin: Origin;
  private readonly transaction: Transaction;

  constructor(
    rules: ProxyRules,
    private readonly setup: LayerSetup,
  ) {
    const { trace, clock, group, states, matrix, ttlMs } = setup;
    if (trace.http === undefined) throw new Error('The trace was not prepared for a proxy.');
    const http = (this.http = trace.http);
    this.timed = trace.input.fields.includes('time');
    if (this.timed || ttlMs !== null) clock.require('--ttl');
    this.origin = new Origin(http, rules, ttlMs, this.timed);
    const { order } = group;
    const transaction = (this.transaction = new Transaction(
      group,
      http,
      this.origin,
      rules,
      peeringOf(rules, setup),
      (cache, object) => this.countFetch(cache, trace.sizeBytes[object]),
    ));
    if (this.timed) transaction.copies.advanceTo(trace.timeMs[0]);
    this.group = new HttpGroup(group, order, transaction) as unknown as CacheGroup;
    this.network = new HttpNetwork(this.group, trace, states, matrix, transaction, http);
    this.counts = indices(group.caches).map(() => ({
      revalidated: 0,
      uncacheable: 0,
      originRequests: 0,
      originBytes: 0,
    }));
  }

  /** `route` is that of a policy that was started on this layer's group and network. */
  around(route: Router): Router {
    const { transaction, timed } = this;
    const { clock } = this.setup;
    return (cache, object, request) => {
      if (timed) transaction.copies.advanceTo(clock.nowMs);
      this.noteChange(object, request);
      transaction.begin(cache, object, request);
      const verdict = transaction.finish(route(cache, object, request));
      const { askedOrigin, wasUnchanged } = transaction;
      if (serverOf(verdict) < 0) this.countMiss(cache, object, request, wasUnchanged);
      else if (askedOrigin) this.countFetch(cache, wasUnchanged ? 0 : this.http.bodyBytes[request]);
      return verdict;
    };
  }

  /** Serves a request while every cache is down. */
  readonly bypass: Router = (cache, object, request) => {
    this.noteChange(object, request);
    this.countMiss(cache, object, request, false);
    return FROM_ORIGIN;
  };

  /** Every copy, hidden or not, that will still be fresh after some time. */
  *copiesLasting(ms: number): Iterable<number> {
    for (const copy of this.setup.group.allCopies()) {
      if (this.transaction.copies.isFresh(copy, ms / 1000)) yield copy;
    }
  }

  private noteChange(object: number, request: number): void {
    if (this.http.facts[request] & REQUEST.changed) this.origin.versions[object]++;
  }

  private countMiss(cache: number, object: number, request: number, wasUnchanged: boolean): void {
    if (!this.network.isMeasuring(cache)) return;
    this.counts[cache].revalidated += Number(wasUnchanged);
    this.counts[cache].uncacheable += 1 - this.http.storable[object];
    this.countFetch(cache, wasUnchanged ? 0 : this.http.bodyBytes[request]);
  }

  private countFetch(cache: number, bodyBytes: number): void {
    if (!this.network.isMeasuring(cache)) return;
    this.counts[cache].originRequests++;
    this.counts[cache].originBytes += bodyBytes;
  }
}
