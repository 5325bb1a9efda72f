// Each policy with HTTP's rules written into it, where the product lays them around it. It shares
// no code with src/.
import { total } from './reference-caches.js';
import { referenceStore } from './reference-stores.js';

/**
 * A request has `cache`, `object`, `at`, the flags `whole`, `changed`, `reload` and `revalidate`, and
 * the `changes` that come before it. Outcomes are as in `referenceReplay`, with `unchanged`,
 * `background` for a hit that also asked the origin, and the bytes that each fetch `moved`.
 */
export function referenceHttp(example, policy) {
  const { requests, objects, capacities, evict, storage, ttl, states: atStart } = example;
  const [isSquid, isNginx, isVarnish] = ['squid', 'nginx', 'varnish'].map(
    (name) => name === example.proxy,
  );
  const second = (ms) => (isVarnish ? ms / 1000 : Math.floor(ms / 1000));
  const waitMs = isVarnish ? Infinity : isNginx && example.cacheLock === 'on' ? 5000 : 0;
  const shapes = policy.shapes ?? capacities.map((bytes) => ({ bytes }));
  const stores = shapes.map(({ bytes, memories = 1 }, c) =>
    referenceStore({
      ...example,
      storage: policy.name === 'two-exit' && storage === 'squid' ? 'squid-disk' : storage,
      timed: policy.name !== 'two-exit',
      startMs: requests[0].at,
      rule: shapes[c].rule ?? evict[c] ?? evict[0],
      bytes,
      memoryBytes: Math.round(memories * example.memoryBytes),
    }),
  );
  const everyCache = stores.map((_, c) => c);
  const hostOf = (c) => shapes[c]?.host ?? c;
  const known = stores.map(() => new Map());
  const versions = objects.map(() => 0);
  const states = [...atStart];
  let now = -Infinity;
  let digests = stores.map(() => []);
  let rebuilds = 0;

  const copyAt = (c, object) => (stores[c].holds(object) ? known[c].get(object) : undefined);
  const isFresh = (copy, margin) => copy?.valid <= now && second(now) + margin < copy.expires;

  function rebuildDigests() {
    const periods = Math.floor((now - requests[0].at) / policy.periodMs);
    if (periods === rebuilds) return;
    rebuilds = periods;
    digests = everyCache.map((c) =>
      objects.map((_, object) => isFresh(copyAt(c, object), policy.periodMs / 1000)),
    );
  }

  function serve({ cache, object, whole, reload, revalidate }) {
    const { storable, lifetime, answerMs } = objects[object];
    const keeps = storable && whole;
    const answered = now + answerMs;
    const expiryAfter = (ms) => second(ms) + (ttl === undefined ? lifetime : ttl / 1000);
    const expires = expiryAfter(answered);
    const ready = Math.max(now, answered - waitMs);
    const hasGrace = isVarnish && !reload && !revalidate;
    const held = (c) => copyAt(c, object);
    const isReady = (c) => held(c)?.ready <= now;
    const serves = (c, margin = 0) => !reload && !revalidate && isFresh(held(c), margin);
    const others = states.flatMap((state, c) => (state === 'up' && c !== cache ? [c] : []));
    const replyOf = (server) =>
      server === undefined
        ? { ready, valid: ready, expires, version: versions[object] }
        : {
            ...held(server),
            ready: now,
            valid: now,
            ...(isNginx && { expires: expiryAfter(now) }),
          };

    /** The reply reaches a cache whose copy could not answer. */
    function renew(c, server) {
      const [copy, reply] = [held(c), replyOf(server)];
      const asked = isReady(c) && !reload;
      if (!keeps && !(asked && copy.version === reply.version)) return;
      if (server !== undefined) return void Object.assign(copy, reply);
      if (!isVarnish && asked && copy.valid <= now && !isFresh(copy, 0)) copy.valid = answered;
      Object.assign(copy, { expires, version: reply.version });
    }

    function receive(c, server, mayStore = true) {
      if (held(c)) {
        stores[c].use(object);
        renew(c, server);
      } else if (keeps && mayStore) {
        known[c].set(object, replyOf(server));
        stores[c].store(object);
      }
    }

    /** The request climbs a chain of caches, and asks about the version of the last copy that it met. */
    function through(chain, down = false) {
      const server = chain.find((c) => serves(c));
      const missed = server === undefined ? chain : chain.slice(0, chain.indexOf(server));
      const { version } = replyOf(server);
      const gets304 = (below) =>
        !reload && below.some(isReady) && held(below.findLast(isReady)).version === version;
      const stale = hasGrace ? missed.find(held) : undefined;
      const bodiless = missed.map((_, i) => isSquid && gets304(missed.slice(0, i)));
      const unchanged = server === undefined && gets304(isSquid ? missed : missed.slice(-1));
      if (server !== undefined) stores[server].use(object);
      missed.forEach((c, i) => receive(c, server, !bodiless[i] && (!down || c === missed.at(-1))));
      const asked = [...missed, ...(server === undefined ? [] : [server])];
      const isAway = (c) => hostOf(c) !== cache;
      return {
        server: hostOf(stale ?? server),
        background: stale !== undefined && server === undefined,
        unchanged,
        fetches: asked.filter(isAway).map((c) => [hostOf(c), true]),
        detours: missed
          .slice(0, stale === undefined ? Infinity : missed.indexOf(stale))
          .filter(isAway),
      };
    }

    function askSiblings(queried) {
      const server = queried.find((c) => serves(c, isSquid ? 30 : 0));
      for (const c of queried.filter(isReady)) {
        if (c === server ? policy.refresh !== 'none' : policy.refresh === 'all')
          stores[c].use(object, c !== server);
      }
      if (server === undefined || !policy.proxyOnly) receive(cache, server);
      return { server, queried, fetches: server === undefined ? [] : [[server, true]] };
    }

    /** A reload asks no sibling, and nor does a cache that has a copy of its own. */
    const orAlone = (ask) => () => (isReady(cache) || reload ? through([cache]) : ask());
    const askOutright = (peer) => {
      if (peer === undefined) return {};
      return serves(peer)
        ? { server: peer, fetches: [[peer, true]] }
        : { fetches: [[peer, false]], detours: [peer] };
    };

    function twoExit() {
      const { main, room, taken } = stores[cache];
      const home = policy.homeOf?.(object, states);
      const peer = policy.homeOf ? others.find((c) => c === home) : others.find((c) => serves(c));
      let result = isReady(cache) || reload ? {} : askOutright(peer);
      if (serves(cache)) result = { server: cache };
      else if (isReady(cache)) {
        result = { unchanged: !reload && held(cache).version === versions[object] };
        if (hasGrace) Object.assign(result, { server: cache, background: true });
        renew(cache, undefined);
      } else if (held(cache) || !keeps || taken[object] > room) return result;
      else known[cache].set(object, replyOf(result.server));

      if (held(cache)) main.drop(main.find(object));
      main.entries.push({ object, exclusive: false });
      const region = () => main.entries.filter(({ exclusive }) => !exclusive);
      while (total(region().map((entry) => taken[entry.object])) > Math.round(policy.dup * room)) {
        const [leaving] = region();
        leaving.exclusive = true;
        const stays = policy.homeOf
          ? policy.homeOf(leaving.object, states) === cache
          : others.every((c) => !stores[c].holds(leaving.object));
        if (!stays) main.drop(leaving);
      }
      main.trimTo(room);
      return result;
    }

    return {
      isolated: () => through([cache]),
      pooled() {
        const { server, unchanged, background } = through([0]);
        return { server: server === 0 ? cache : undefined, unchanged, background };
      },
      icp: orAlone(() => askSiblings(others)),
      summary: orAlone(() => {
        const result = askSiblings(others.filter(held));
        return { ...result, detours: result.server === undefined ? result.queried.slice(-1) : [] };
      }),
      digest: orAlone(() => {
        const result = askOutright(others.find((c) => digests[c][object]));
        if (result.server !== undefined) stores[result.server].use(object);
        receive(cache, result.server);
        return result;
      }),
      carp: () => through([policy.homeOf(object, states)]),
      home: () =>
        through([...new Set([cache, (policy.firstShard ?? 0) + policy.homeOf(object, states)])]),
      tree: () => through(policy.pathOf(cache, states), policy.down),
      'two-exit': twoExit,
    }[policy.name]();
  }

  return requests.map((request) => {
    const { cache, object, at, changed, changes } = request;
    for (const change of changes) {
      states[change.cache] = change.state;
      if (change.state !== 'up')
        stores.forEach((store, c) => hostOf(c) === change.cache && store.wipe());
    }
    if (changed) versions[object]++;
    let result = {};
    if (states[cache] === 'up') {
      now = Math.max(now, at);
      for (const store of stores) store.advance(now);
      for (const c of isVarnish ? everyCache : []) {
        for (const [held, { expires }] of known[c])
          if (expires + example.graceMs / 1000 <= second(now)) stores[c].drop(held);
      }
      if (policy.name === 'digest') rebuildDigests();
      result = serve(request);
    }
    const { server } = result;
    const outcome = server === undefined ? 'origin' : server === cache ? 'local' : 'peer';
    const moved = Math.max(request.sent, ['home', 'tree'].includes(policy.name) ? request.body : 0);
    return { ...request, outcome, moved, queried: [], fetches: [], detours: [], ...result };
  });
}
