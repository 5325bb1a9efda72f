// Each storage model as plainly as possible. It shares no code with src/.
import { referenceCache } from './reference-caches.js';

const KB = 1024;
const pagesOf = (bytes) => 4096 * Math.max(0, Math.floor(bytes / 4136) - 55);
const LARGEST = { bytes: Infinity, nginx: Infinity, varnish: Infinity, 'squid-memory': 512 * KB };

const EXTRA = { nginx: 336 + 512, varnish: 512 };

/** One cache. `main` is its only list, or its disk. Unless `timed`, it has none of nginx's or Varnish's timers. */
export function referenceStore({
  storage,
  rule,
  bytes,
  memoryBytes,
  sizes,
  maxObject,
  timed,
  startMs,
  inactiveMs,
}) {
  const largest = maxObject ?? LARGEST[storage] ?? 4096 * KB;
  const block = ['bytes', 'varnish'].includes(storage) ? 1 : 4096;
  const taken = sizes.map((size) =>
    size > largest ? Infinity : block * Math.ceil((size + (EXTRA[storage] ?? 0)) / block),
  );
  const room =
    { bytes, nginx: bytes, varnish: bytes, 'squid-memory': pagesOf(bytes) }[storage] ??
    Math.floor((bytes * 9) / 10);
  const isSquid = storage === 'squid';
  const isHeap = isSquid && ['gdsf', 'lfuda'].includes(rule);
  const remove = (list, object) => list.find(object) && list.drop(list.find(object));
  const memory = referenceCache('lru', isSquid ? pagesOf(memoryBytes) : 0, taken);
  const evicted = ({ object }) => remove(memory, object);
  const main = referenceCache(rule, room, taken, evicted, isSquid ? sizes : taken);
  const [isNginx, isVarnish] = ['nginx', 'varnish'].map((name) => timed && storage === name);
  const usedMs = new Map();
  const round = (ms) => Math.floor((ms - startMs) / 10_000);
  let [nowMs, second, purged] = [startMs, NaN, NaN];

  function purgeFor(size) {
    const arrivals = [0];
    while (arrivals.at(-1) < size) arrivals.push(Math.min(size, arrivals.at(-1) + 64 * KB));
    const need = arrivals.map((n) => n + 4096).find((n) => main.usedBytes() + n > room);
    if (need !== undefined && purged !== second) {
      purged = second;
      main.trimTo(room - need);
    }
    return main.usedBytes() + size <= room;
  }

  function storeInSquid(object) {
    const fits = taken[object] < Infinity && sizes[object] <= bytes && main.usedBytes() <= bytes;
    if (fits && !main.add(object)) return;
    if (taken[object] <= 512 * KB) memory.store(object);
  }

  return {
    main,
    room,
    taken,
    holds: (object) => Boolean(main.find(object) ?? memory.find(object)),
    wipe: () => [main, memory].forEach((list) => [...list.entries].forEach(list.drop)),
    drop: (object) => [main, memory].forEach((list) => remove(list, object)),
    advance(ms) {
      const now = Math.floor(ms / 1000);
      for (const entry of isNginx ? [...main.entries] : []) {
        if (now - Math.floor(usedMs.get(entry.object) / 1000) >= inactiveMs / 1000)
          main.drop(entry);
      }
      if (isNginx && round(ms) > round(nowMs)) main.trimTo(room);
      nowMs = ms;
      if (isSquid && now !== second) main.trimTo(room);
      second = now;
    },
    use(object, byQuery = false) {
      if (isVarnish && nowMs < usedMs.get(object) + 2000) return;
      usedMs.set(object, nowMs);
      if (main.find(object) && !(byQuery && isHeap)) main.use(object);
      if (memory.find(object)) memory.use(object);
    },
    store(object) {
      usedMs.set(object, nowMs);
      if (isNginx) return taken[object] <= room && main.add(object);
      if (isSquid) return storeInSquid(object);
      if (storage !== 'squid-memory') return main.store(object);
      if (taken[object] + 4096 <= room) main.add(object, () => purgeFor(taken[object]));
    },
  };
}
