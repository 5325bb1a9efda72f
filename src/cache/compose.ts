// Eviction orders made of others. The usual case, one rule and no observer, needs neither.
import { distinct } from '../support/collections.js';
import type { CopyObserver, EvictionOrder, EvictionRule, GroupView } from './eviction/rule.js';

/** The order for one rule, or for one per cache. */
export function orderFor(rules: readonly EvictionRule[], group: GroupView): EvictionOrder {
  const used = distinct(rules);
  const orders = used.map((rule) => rule.create(group));
  if (orders.length === 1) return orders[0];
  const byCache = rules.map((rule) => orders[used.indexOf(rule)]);
  return {
    grow: (limit) => orders.forEach((order) => order.grow(limit)),
    admits: (cache, object) => byCache[cache].admits(cache, object),
    added: (cache, copy, object) => byCache[cache].added(cache, copy, object),
    used: (cache, copy) => byCache[cache].used(cache, copy),
    removed: (cache, copy, object) => byCache[cache].removed(cache, copy, object),
    victim: (cache) => byCache[cache].victim(cache),
  };
}

export function observed(order: EvictionOrder, observer: CopyObserver): EvictionOrder {
  return {
    grow(limit) {
      order.grow(limit);
      observer.grow?.(limit);
    },
    admits: (cache, object) => order.admits(cache, object),
    added(cache, copy, object) {
      order.added(cache, copy, object);
      observer.added(cache, copy, object);
    },
    used: (cache, copy) => order.used(cache, copy),
    removed(cache, copy, object) {
      order.removed(cache, copy, object);
      observer.removed(cache, copy, object);
    },
    victim: (cache) => order.victim(cache),
  };
}
