// Each eviction rule as plainly as possible: a cache is a list of entries, oldest first.
// It shares no code with src/.

export const total = (numbers) => numbers.reduce((a, b) => a + b, 0);

/** `onEvict` hears of each entry that the rule gives up. GDSF divides by `ranked`. */
export function referenceCache(rule, capacity, sizes, onEvict = () => {}, ranked = sizes) {
  const entries = [];
  const bytes = (list) => total(list.map(({ object }) => sizes[object]));
  const take = (entry) => entries.splice(entries.indexOf(entry), 1)[0];
  const toBack = (entry) => entries.push(take(entry));
  const least = () => entries.reduce((a, b) => (b.key < a.key ? b : a));
  const counts = new Map();
  let [age, hand, ghosts] = [0, undefined, []];

  const keyed = (keyOf, ages) => ({
    enter: (entry) => (entry.key = keyOf(entry)),
    use(entry) {
      entry.key = keyOf(entry);
      toBack(entry);
    },
    victim() {
      if (ages) age = least().key;
      return least();
    },
  });
  const small = Math.floor(0.1 * capacity);
  const rules = {
    fifo: { victim: () => entries[0] },
    lru: { use: toBack, victim: () => entries[0] },
    lfu: keyed(
      ({ object }) => counts.set(object, (counts.get(object) ?? 0) + 1).get(object),
      false,
    ),
    lfuda: keyed(({ hits }) => age + (hits + 1), true),
    gdsf: keyed(({ hits, object }) => age + (hits + 1) / ranked[object], true),
    sieve: {
      victim() {
        for (
          hand ??= entries[0];
          hand.hits > 0;
          hand = entries[entries.indexOf(hand) + 1] ?? entries[0]
        )
          hand.hits = 0;
        return hand;
      },
    },
    s3fifo: {
      arrive(entry) {
        entry.main = ghosts.some(({ object }) => object === entry.object);
        ghosts = ghosts.filter(({ object }) => object !== entry.object);
        return sizes[entry.object] < small;
      },
      victim() {
        const overfull = bytes(entries.filter(({ main }) => main)) > capacity - small;
        for (const entry of overfull ? [] : entries.filter(({ main }) => !main)) {
          if (entry.hits < 2) {
            ghosts.push(entry);
            while (bytes(ghosts) > Math.floor(0.9 * capacity)) ghosts.shift();
            return entry;
          }
          toBack(Object.assign(entry, { main: true, hits: 0 }));
        }
        for (;;) {
          const entry = entries.find(({ main }) => main);
          if (entry.hits === 0) return entry;
          toBack(Object.assign(entry, { hits: Math.min(entry.hits, 3) - 1 }));
        }
      },
    },
  }[rule];

  const find = (object) => entries.find((entry) => entry.object === object);
  function drop(entry) {
    if (hand === entry) hand = entries[entries.indexOf(entry) + 1];
    take(entry);
  }
  function trimTo(most) {
    while (bytes(entries) > most) {
      const victim = rules.victim();
      drop(victim);
      onEvict(victim);
    }
  }
  /** Returns whether the rule took the object. */
  function add(object, makeRoom = () => {}) {
    const entry = { object, hits: 0 };
    if (rules.arrive?.(entry) === false) return false;
    if (makeRoom() === false) return false;
    rules.enter?.(entry);
    entries.push(entry);
    return true;
  }
  return {
    entries,
    usedBytes: () => bytes(entries),
    trimTo,
    add,
    find,
    drop,
    use(object) {
      const entry = find(object);
      entry.hits++;
      rules.use?.(entry);
    },
    store(object) {
      if (sizes[object] <= capacity) add(object, () => trimTo(capacity - sizes[object]));
    },
  };
}
