// The replay rules written as plainly as possible, on arrays and without regard for speed.
// It shares no code with src/.
import { referenceCache, total } from './reference-caches.js';

export { total };

/**
 * Each outcome lists the caches that were `queried`, the `fetches` from other caches as pairs of
 * cache and whether the object came, and the `detours`. Requests may have a time, `at`.
 */
export function referenceReplay(example, policy) {
  const {
    requests,
    capacities,
    evict = [],
    ttl = Infinity,
    maxObject = Infinity,
    distances,
  } = example;
  const sizes = example.sizes.map((size) => (size > maxObject ? Infinity : size));
  const all = [...capacities, ...(policy.parentCapacities ?? [])];
  const evictedAt = all.map(() => []);
  let now = 0;
  const caches = all.map((bytes, c) =>
    referenceCache(evict[c] ?? evict[0] ?? 'lru', bytes, sizes, () => evictedAt[c].push(now)),
  );
  const up = capacities.map(() => true);
  const holds = (cache, object) => caches[cache].find(object) !== undefined;
  const holders = (object) => all.map((_, c) => c).filter((c) => holds(c, object));
  const nearest = (cache, peers) =>
    peers.toSorted((a, b) => (distances ? distances[cache][a] - distances[cache][b] : 0))[0];
  const fetched = (server) => ({ server, fetches: server === undefined ? [] : [[server, true]] });

  function lookUp(cache, object) {
    const hit = holds(cache, object);
    caches[cache][hit ? 'use' : 'store'](object);
    return { server: hit ? cache : undefined };
  }

  function twoExitAsk(cache, object) {
    if (holds(cache, object)) return { server: cache };
    if (policy.homes === undefined) return fetched(nearest(cache, holders(object)));
    const home = policy.homes[object];
    if (home === cache) return {};
    return holds(home, object) ? fetched(home) : { fetches: [[home, false]], detours: [home] };
  }

  const rules = {
    isolated: lookUp,
    pooled: (cache, object) => ({ server: lookUp(0, object).server === 0 ? cache : undefined }),
    icp(cache, object) {
      if (holds(cache, object)) return lookUp(cache, object);
      const siblings = holders(object);
      const server = nearest(cache, siblings);
      const refreshed = { all: siblings, server: siblings.filter((c) => c === server), none: [] };
      for (const sibling of refreshed[policy.refresh]) caches[sibling].use(object);
      if (!policy.proxyOnly || server === undefined) caches[cache].store(object);
      const others = up.flatMap((isUp, c) => (isUp && c !== cache ? [c] : []));
      return { ...fetched(server), queried: policy.targeted ? siblings : others };
    },
    carp(cache, object) {
      const home = policy.homes[object];
      const { server } = lookUp(home, object);
      if (home === cache) return { server };
      return { server, fetches: [[home, true]], detours: server === undefined ? [home] : [] };
    },
    home(cache, object) {
      if (holds(cache, object)) return lookUp(cache, object);
      const result = rules.carp(cache, object);
      if (policy.homes[object] !== cache) caches[cache].store(object);
      return result;
    },
    tree(cache, object) {
      const path = policy.pathOf(cache);
      const server = path.find((c) => holds(c, object));
      const missed = server === undefined ? path : path.slice(0, path.indexOf(server));
      if (server !== undefined) caches[server].use(object);
      for (const c of policy.down ? missed.slice(-1) : missed) caches[c].store(object);
      return {
        server,
        fetches: path.slice(1, missed.length + 1).map((c) => [c, true]),
        detours: missed.slice(1),
      };
    },
    'two-exit'(cache, object) {
      const result = twoExitAsk(cache, object);
      if (sizes[object] > capacities[cache]) return result;
      const { entries, find, drop } = caches[cache];
      const bytes = (list) => total(list.map((entry) => sizes[entry.object]));
      const region = () => entries.filter(({ exclusive }) => !exclusive);
      const evictEntry = (entry) => evictedAt[cache].push(now) && drop(entry);
      const entry = find(object) ?? { object };
      if (holds(cache, object)) drop(entry);
      entries.push(Object.assign(entry, { exclusive: false }));
      while (bytes(region()) > policy.limits[cache]) {
        const [leaving] = region();
        leaving.exclusive = true;
        const stays = policy.homes
          ? policy.homes[leaving.object] === cache
          : holders(leaving.object).length === 1;
        if (!stays) evictEntry(leaving);
      }
      while (bytes(entries) > capacities[cache])
        evictEntry(entries.find(({ exclusive }) => exclusive));
      return result;
    },
  };

  let clock = -Infinity;
  const outcomes = requests.map(({ cache, object, at = 0, changes = [] }, i) => {
    now = i;
    clock = Math.max(clock, at);
    for (const change of changes) up[change.cache] = change.up;
    caches.forEach(({ entries, drop }, c) => {
      const wiped = changes.some((change) => change.cache === c && !change.up);
      entries.filter(({ born }) => wiped || born + ttl <= clock).forEach(drop);
    });
    const births = caches.map(({ find }) => find(object)?.born);
    const result = up[cache] ? rules[policy.name](cache, object) : {};
    const { server } = result;
    for (const c of holders(object)) caches[c].find(object).born ??= births[server] ?? clock;
    const outcome = server === undefined ? 'origin' : server === cache ? 'local' : 'peer';
    return { cache, object, outcome, server, queried: [], fetches: [], detours: [], ...result };
  });
  return {
    outcomes,
    evictedAt,
    contents: caches.map(({ entries }) => entries.map(({ object }) => object)),
  };
}

/** Drops each cache's first requests. */
export function measured(outcomes, warmups) {
  const left = [...warmups];
  return outcomes.filter(({ cache }) => left[cache]-- <= 0);
}

export function sumsByOutcome(outcomes, amountOf) {
  const of = (name) =>
    total(outcomes.filter((o) => o.outcome === name).map((o) => amountOf(o.object)));
  return { local: of('local'), peer: of('peer'), origin: of('origin') };
}

export function referenceLatency(outcomes, times, delay) {
  const { local, peer, origin } = sumsByOutcome(outcomes, (object) => times[object]);
  return (origin + delay * peer) / (local + peer + origin);
}
