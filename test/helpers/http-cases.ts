import fc from 'fast-check';
import { Random } from '../../src/support/random.js';
import { NEVER_STALE, REQUEST } from '../../src/trace/http.js';

/** Adds the columns of a trace under a proxy. What a request or object leaves out is ideal. */
export function withHttp(example) {
  const requests = example.requests.map((request) => {
    const sent = request.sent ?? example.sizes[request.object];
    return { whole: true, sent, body: sent, ...request };
  });
  const objects = example.sizes.map((_, object) => ({
    storable: true,
    lifetime: Infinity,
    answerMs: 0,
    ...example.objects?.[object],
  }));
  const factsOf = (request) =>
    Object.entries(REQUEST).reduce((facts, [name, bit]) => facts | (request[name] ? bit : 0), 0);
  const http = {
    sentBytes: Float64Array.from(requests, ({ sent }) => sent),
    bodyBytes: Float64Array.from(requests, ({ body }) => body),
    facts: Uint8Array.from(requests, factsOf),
    storable: Uint8Array.from(objects, ({ storable }) => Number(storable)),
    lifetimeS: Uint32Array.from(objects, ({ lifetime }) => Math.min(lifetime, NEVER_STALE)),
    answerMs: Uint32Array.from(objects, ({ answerMs }) => answerMs),
  };
  return { ...example, requests, objects, http };
}

const RULES = ['lru', 'fifo', 'lfu', 'gdsf', 'lfuda', 'sieve', 's3fifo'];
/** What Squid's memory holds before any object. */
const RESERVED_BYTES = 55 * 4136;

/** Web-like traffic in bursts, for caches of a few pages that may fail, leave and join. */
export const webCases = fc.nat().map((seed) => {
  const random = new Random(seed);
  const pick = (...values) => values[random.below(values.length)];
  const each = (count, make) => Array.from({ length: count }, (_, i) => make(i));
  const [caches, count, gapMs] = [pick(1, 2, 3, 5), pick(3, 12, 40), pick(60, 600, 6000)];
  const storage = pick('bytes', 'squid', 'squid', 'squid-disk', 'squid-memory');
  const sizes = each(count, () => 1 + random.below(pick(3000, 12_000, 12_000, 90_000, 700_000)));
  let at = 1_000_000;
  const requests = each(300, () => {
    const object = Math.floor(count * random.next() ** 2);
    const whole = random.next() < 0.8;
    const sent = whole ? sizes[object] : pick(0, random.below(sizes[object]));
    at += pick(0, random.below(gapMs), random.below(gapMs));
    const [changed, reload, revalidate] = [0.1, 0.04, 0.04].map((p) => random.next() < p);
    const body = Math.max(0, pick(sent, sent, sizes[object]) - 100);
    return {
      cache: random.below(caches),
      object,
      at,
      whole,
      sent,
      body,
      changed,
      reload,
      revalidate,
    };
  });
  const change = (cache, state, share) => ({ text: '', cache, state, when: { share } });
  const changes = each(random.next() < 0.4 ? pick(1, caches) : 0, (cache) => [
    change(cache, pick('failed', 'absent'), 0.3 + 0.1 * random.next()),
    change(cache, 'up', 0.5 + 0.1 * random.next()),
  ]).flatMap((pair) => pair.slice(pick(0, 0, 1)));
  const reserved = storage === 'squid-memory' ? RESERVED_BYTES : 0;
  return {
    requests,
    sizes,
    objects: each(count, () => ({
      storable: random.next() < 0.85,
      lifetime: pick(0, 1, 3, 31, 33, 60, Infinity, Infinity),
      answerMs: pick(0, 20, 300, 2500, 6000),
    })),
    times: each(count, () => 1 + random.below(500)),
    capacities: each(caches, () => reserved + random.below(pick(40_000, 150_000, 1_500_000))),
    warmups: each(caches, () => pick(0, 5)),
    evict: random.next() < 0.7 ? [pick(...RULES)] : each(caches, () => pick(...RULES)),
    storage,
    memoryBytes: pick(0, RESERVED_BYTES + 30_000, 2 ** 22),
    ttl: pick(undefined, undefined, undefined, 2000, 45_000),
    maxObject: pick(undefined, undefined, 11_000, 2 ** 20),
    changes,
  };
});

/** The same under one program, with its settings. Most cases of nginx and Varnish have its store. */
export const webCasesOf = (proxy) =>
  fc.tuple(webCases, fc.nat()).map(([example, seed]) => {
    const random = new Random(seed);
    const pick = (...values) => values[random.below(values.length)];
    return {
      ...example,
      proxy,
      storage: proxy === 'squid' ? example.storage : pick(proxy, proxy, proxy, example.storage),
      inactiveMs: pick(1000, 7000, 600_000),
      cacheLock: pick('on', 'off'),
      graceMs: pick(0, 2000, 10_000),
    };
  });
