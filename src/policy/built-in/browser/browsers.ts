// A browser cache for each client. A popular object may lie in thousands of them, so they store
// items, each a pair of client and object: finding one then costs the same however many there are.
import { CacheGroup, NO_COPY } from '../../../cache/cache-group.js';
import { lru, type LruOrder } from '../../../cache/eviction/lru.js';
import { PairTable } from '../../../support/pair-table.js';
import type { Trace } from '../../../trace/trace.js';
import { duplicationBytes, twoExitOrder } from '../two-exit/order.js';

export interface Browsers {
  /** Whether the client's browser has the object of this request. */
  has(request: number): boolean;
  /** Called once the request has been served, by whatever means. */
  served(request: number): void;
  objectsOf(client: number): Iterable<number>;
  /** By client. */
  evictions: Float64Array;
}

export interface BrowserSettings {
  capacityBytes: number;
  dup: number;
  /** The room that each object takes. */
  sizeBytes: Float64Array;
  inProxy: (client: number, object: number) => boolean;
}

interface Items {
  /** By request. */
  itemOf: Int32Array;
  objectOf: Int32Array;
  group: CacheGroup;
}

function numberItems(
  { client, object, counts }: Trace,
  sizeBytes: Float64Array,
  capacityBytes: number,
): Items {
  const numbers = new PairTable();
  const objectOf = new Int32Array(object.length);
  let items = 0;
  const itemOf = object.map((id, request) => {
    const known = numbers.get(client[request], id);
    if (known > 0) return known - 1;
    objectOf[items++] = id;
    numbers.set(client[request], id, items);
    return items - 1;
  });
  const itemBytes = new Float64Array(items).map((_, item) => sizeBytes[objectOf[item]]);
  return {
    itemOf,
    objectOf,
    group: new CacheGroup(new Float64Array(counts.clients).fill(capacityBytes), itemBytes, [lru]),
  };
}

function* newestFirst(group: CacheGroup, client: number): Iterable<number> {
  const order = group.order as LruOrder;
  for (let copy = order.older(client); copy !== client; copy = order.older(copy))
    yield group.objectOf(copy);
}

/** Two-exit LRU, with the proxy as the other cache. What is dropped is gone. */
export function realBrowsers(
  trace: Trace,
  { capacityBytes, dup, sizeBytes, inProxy }: BrowserSettings,
): Browsers {
  const { itemOf, objectOf, group } = numberItems(trace, sizeBytes, capacityBytes);
  const limits = group.capacityBytes.map((bytes) => duplicationBytes(dup, bytes));
  const keeps = (client: number, copy: number): boolean =>
    !inProxy(client, objectOf[group.objectOf(copy)]);
  // With full duplication nothing is dropped as a duplicate: the browser is plain LRU.
  const { toFront } = twoExitOrder(group, limits, dup === 1 ? () => true : keeps);
  return {
    has: (request) => group.firstCopy(itemOf[request]) !== NO_COPY,
    served(request) {
      const item = itemOf[request];
      if (group.sizeBytes[item] <= capacityBytes)
        toFront(trace.client[request], item, group.firstCopy(item));
    },
    objectsOf: (client) => Array.from(newestFirst(group, client), (item) => objectOf[item]),
    evictions: group.evictions,
  };
}

/**
 * The paper's own simulation: before each request, the browser is filled anew from its client's
 * whole history, so a dropped duplicate comes back for free once the proxy has let go of it.
 */
export function refilledBrowsers(
  trace: Trace,
  { capacityBytes, dup, sizeBytes, inProxy }: BrowserSettings,
): Browsers {
  const { itemOf, objectOf, group: histories } = numberItems(trace, sizeBytes, Infinity);
  const order = histories.order as LruOrder;
  const limitBytes = duplicationBytes(dup, capacityBytes);

  /** Goes through a browser's objects, newest first, until one passes the test. */
  function holdsAny(client: number, passes: (object: number) => boolean): boolean {
    let [passedBytes, heldBytes] = [0, 0];
    for (let copy = order.older(client); copy !== client; copy = order.older(copy)) {
      const object = objectOf[histories.objectOf(copy)];
      passedBytes += sizeBytes[object];
      if (passedBytes > limitBytes && dup < 1 && inProxy(client, object)) continue;
      if ((heldBytes += sizeBytes[object]) > capacityBytes) return false;
      if (passes(object)) return true;
    }
    return false;
  }

  return {
    has: (request) =>
      histories.firstCopy(itemOf[request]) !== NO_COPY &&
      holdsAny(trace.client[request], (object) => object === trace.object[request]),
    served(request) {
      const item = itemOf[request];
      const copy = histories.firstCopy(item);
      if (copy !== NO_COPY) histories.use(copy);
      else if (histories.sizeBytes[item] <= capacityBytes)
        histories.add(trace.client[request], item);
    },
    objectsOf(client) {
      const held: number[] = [];
      holdsAny(client, (object) => held.push(object) < 0);
      return held;
    },
    evictions: histories.evictions,
  };
}
