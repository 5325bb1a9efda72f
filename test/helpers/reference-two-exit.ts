// Two-exit LRU under both refresh rules, with each region as a plain array, oldest first. It shares
// no code with src/.
import { total } from './reference-caches.js';

/** With `homes`, caches coordinate by hash. Requests may have a time, `at`, for `ttl`. */
export function referenceTwoExit(example, { limits, refresh, homes }) {
  const { requests, capacities, distances, ttl = Infinity, maxObject = Infinity } = example;
  const sizes = example.sizes.map((size) => (size > maxObject ? Infinity : size));
  const caches = capacities.map(() => ({ duplication: [], exclusive: [], born: new Map() }));
  const regionOf = (cache, object) =>
    [caches[cache].duplication, caches[cache].exclusive].find((list) => list.includes(object));
  const holders = (object) => [...caches.keys()].filter((cache) => regionOf(cache, object));
  const remove = (list, object) => list?.splice(list.indexOf(object), 1);
  const bytes = (list) => total(list.map((object) => sizes[object]));

  function serverFor(cache, object) {
    if (regionOf(cache, object)) return cache;
    const distance = (peer) => distances?.[cache][peer] ?? 0;
    return holders(object)
      .filter((peer) => homes === undefined || homes[object] === peer)
      .sort((a, b) => distance(a) - distance(b))[0];
  }

  let clock = -Infinity;
  return requests.map(({ cache, object, at = 0 }) => {
    clock = Math.max(clock, at);
    caches.forEach(({ duplication, exclusive, born }, c) => {
      for (const each of [...duplication, ...exclusive]) {
        if (born.get(each) + ttl <= clock) remove(regionOf(c, each), each);
      }
    });
    const server = serverFor(cache, object);
    const outcome = server === undefined ? 'origin' : server === cache ? 'local' : 'peer';
    if (outcome === 'peer' && refresh === 'server') {
      const region = regionOf(server, object);
      remove(region, object);
      region.push(object);
    }
    if (sizes[object] <= capacities[cache]) {
      const { duplication, exclusive, born } = caches[cache];
      born.set(object, server === undefined ? clock : caches[server].born.get(object));
      remove(regionOf(cache, object), object);
      duplication.push(object);
      while (bytes(duplication) > limits[cache]) {
        const leaving = duplication.shift();
        if (homes ? homes[leaving] === cache : holders(leaving).length === 0)
          exclusive.push(leaving);
      }
      while (bytes(duplication) + bytes(exclusive) > capacities[cache]) exclusive.shift();
    }
    return { cache, object, outcome, server };
  });
}
