// The replay rules written as plainly as possible, on arrays and without regard for speed.
// It shares no code with src/.

export const total = (numbers) => numbers.reduce((a, b) => a + b, 0);

/** Each cache is a list of objects, newest first. */
export function referenceReplay({ requests, sizes, capacities }, policy) {
  const regions = capacities.map(() => []);
  const lists = capacities.map(() => []);
  const evictedAt = capacities.map(() => []);
  const bytes = (list) => total(list.map((object) => sizes[object]));
  const holds = (cache, object) => lists[cache].includes(object) || regions[cache].includes(object);
  const holders = (object) => capacities.map((_, c) => c).filter((c) => holds(c, object));
  const without = (list, object) => list.filter((other) => other !== object);
  let now = 0;

  function toFront(cache, object) {
    if (sizes[object] > capacities[cache]) return;
    lists[cache] = [object, ...without(lists[cache], object)];
    while (bytes(lists[cache]) > capacities[cache]) {
      lists[cache].pop();
      evictedAt[cache].push(now);
    }
  }

  const rules = {
    isolated(cache, object) {
      const server = holds(cache, object) ? cache : undefined;
      toFront(cache, object);
      return server;
    },
    icp(cache, object) {
      if (holds(cache, object)) return rules.isolated(cache, object);
      const siblings = holders(object);
      const refreshed = { all: siblings, server: siblings.slice(0, 1), none: [] }[policy.refresh];
      for (const sibling of refreshed) toFront(sibling, object);
      if (!policy.proxyOnly || siblings.length === 0) toFront(cache, object);
      return siblings[0];
    },
    carp: (_, object) => rules.isolated(policy.homes[object], object),
    'two-exit'(cache, object) {
      const server = holds(cache, object) ? cache : holders(object)[0];
      if (sizes[object] > capacities[cache]) return server;
      lists[cache] = without(lists[cache], object);
      regions[cache] = [object, ...without(regions[cache], object)];
      while (bytes(regions[cache]) > policy.limits[cache]) {
        const leaving = regions[cache].pop();
        if (holders(leaving).length === 0) lists[cache].unshift(leaving);
        else evictedAt[cache].push(now);
      }
      while (bytes(regions[cache]) + bytes(lists[cache]) > capacities[cache]) {
        lists[cache].pop();
        evictedAt[cache].push(now);
      }
      return server;
    },
  };

  const outcomes = requests.map(({ cache, object }, i) => {
    now = i;
    const server = rules[policy.name](cache, object);
    const outcome = server === undefined ? 'origin' : server === cache ? 'local' : 'peer';
    const detour = policy.name === 'carp' && outcome === 'origin' && policy.homes[object] !== cache;
    return { cache, object, outcome, server, detour };
  });
  return { outcomes, evictedAt, contents: lists.map((list, c) => [...regions[c], ...list]) };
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
