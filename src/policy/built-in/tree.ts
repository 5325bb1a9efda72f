// Lines and trees of caches (Gallo et al., 2012). The given caches are the leaves. A miss climbs to
// the root and then to the origin, and the object leaves copies on its way down.
import { NO_COPY } from '../../cache/cache-group.js';
import { evictionRule } from '../../cache/eviction/registry.js';
import { indices, sum } from '../../support/collections.js';
import { unknownName, UsageError } from '../../support/errors.js';
import { LIMITS } from '../../support/limits.js';
import { plural } from '../../support/text.js';
import { parseShare, parseSize, parseWhole } from '../../support/units.js';
import { properShare, slashList } from '../parameters.js';
import { definePolicy, type Parameter } from '../policy.js';
import { parsePrice } from '../price.js';
import { FROM_ORIGIN, missedAt, servedBy } from '../verdict.js';

/** The fan-out of each level above the leaves. One value repeats until there is a single root. */
const fanout: Parameter<number[]> = {
  help: 'children a parent, by level; 1/1 is a line of three (default: one root)',
  syntax: 'N[/...]',
  parse(text, caches, name) {
    const given = (text ?? `${caches}`)
      .split('/')
      .map((n) => parseWhole(name, n, 1, LIMITS.caches));
    if (given.length === 1 && given[0] > 1) {
      for (let leaves = given[0]; leaves < caches; leaves *= given[0]) given.push(given[0]);
    }
    if (given.length < LIMITS.treeLevels && sum(widths(caches, given)) + caches <= LIMITS.caches)
      return given;
    throw new UsageError(
      `A tree has at most ${LIMITS.treeLevels} levels and ${plural(LIMITS.caches, 'cache')}.`,
    );
  },
};

const copy: Parameter<'down' | number> = {
  help: 'keep a copy at every level, one level down, or at each with this chance',
  syntax: 'everywhere|down|P',
  parse(text = 'everywhere', _, name) {
    if (text === 'everywhere' || text === 'down') return text === 'down' ? text : 1;
    if (/^[\d.]/.test(text)) return parseShare(name, text);
    throw unknownName(name, text, ['everywhere', 'down', 'a probability']);
  },
};

/** How many caches each level above the leaves has. */
function widths(leaves: number, fanouts: readonly number[]): number[] {
  return fanouts.map((children) => (leaves = Math.ceil(leaves / children)));
}

function atLevel<T>(values: readonly T[], upperLevel: number): T {
  return values[values.length === 1 ? 0 : upperLevel];
}

/** The leaf on whose host the shield runs. */
const SHIELD_HOST = 0;

/** Each leaf gives up a share of its bytes to the shield. */
export function shieldSizes(
  sizes: readonly number[],
  share: number,
): { leafBytes: number[]; shieldBytes: number } {
  const leafBytes = sizes.map((bytes) => bytes - Math.round(share * bytes));
  return { leafBytes, shieldBytes: sum(sizes) - sum(leafBytes) };
}

export const tree = definePolicy({
  name: 'tree',
  help: 'a miss climbs through parent caches; lists give the levels above the leaves',
  parameters: {
    fanout,
    size: slashList("a parent's size (default: a leaf's mean)", 'SIZE', (name, text) =>
      parseSize(text, name),
    ),
    evict: slashList(
      "a parent's eviction rule (default: the leaves')",
      'RULE',
      (_, text) => evictionRule(text).name,
    ),
    delay: slashList('the cost of a hit at a parent, a share or 5ms (default: D)', 'D', parsePrice),
    copy,
    shield: properShare("one parent, on cache 1's host, takes this share of every leaf's size"),
  },
  refuses(conditions, { fanout: fanouts, size, evict, delay, shield }) {
    const { length } = fanouts;
    if (
      shield !== undefined &&
      (size !== null || widths(conditions.evict.length, fanouts).join() !== '1')
    )
      return 'has one parent under shield=, and cannot then use size= or another fanout=';
    if (conditions.delayMatrix)
      return 'has no links between its leaves, and cannot use a matrix of delays';
    if (conditions.distances && delay !== null)
      return 'has its own delay=, and cannot then use --distance';
    if (evict === null && new Set(conditions.evict).size > 1) {
      return "needs evict= for its parents, since the leaves' rules differ";
    }
    const [key, values] =
      Object.entries({ size, evict, delay }).find(
        ([, list]) => ![1, length].includes(list?.length ?? 1),
      ) ?? [];
    if (!values) return undefined;
    return (
      `has ${plural(length, 'level')} above its leaves, and ${values.length} values for ${key}. ` +
      'The leaves take --size and --evict, and a hit there costs nothing'
    );
  },
  shape(leaves, { fanout: fanouts, size, evict, shield }, bytesOf) {
    if (shield !== undefined) {
      const { leafBytes, shieldBytes } = shieldSizes(
        leaves.map(({ capacityBytes }) => capacityBytes),
        shield,
      );
      return [
        ...leaves.map((leaf, i) => ({ ...leaf, capacityBytes: leafBytes[i], merges: 1 - shield })),
        {
          capacityBytes: shieldBytes,
          evict: evict?.[0] ?? leaves[0].evict,
          level: 2,
          merges: shield * leaves.length,
          host: SHIELD_HOST,
        },
      ];
    }
    const meanBytes = Math.round(
      sum(leaves.map(({ capacityBytes }) => capacityBytes)) / leaves.length,
    );
    const parents = widths(leaves.length, fanouts).flatMap((width, upper) => {
      const capacityBytes = size ? bytesOf(atLevel(size, upper)) : meanBytes;
      const rule = evict ? atLevel(evict, upper) : leaves[0].evict;
      return indices(width).map(() => ({ capacityBytes, evict: rule, level: upper + 2 }));
    });
    return [...leaves, ...parents];
  },
  hopPrices: ({ fanout: fanouts, delay }) =>
    delay && fanouts.map((_, upper) => atLevel(delay, upper)),
  asks: 'parents',
  start({ group, network, random, declareReach }, { fanout: fanouts, copy: copying, shield }) {
    const parents = new Int32Array(group.caches);
    let [first, width] = [0, network.caches];
    for (const children of fanouts) {
      for (let i = 0; i < width; i++) parents[first + i] = first + width + Math.floor(i / children);
      [first, width] = [first + width, Math.ceil(width / children)];
    }
    // A parent's number is above its children's, and a root's parent is 0.
    declareReach((cache, requester) => {
      let above = requester;
      while (above < cache && parents[above] > above) above = parents[above];
      return above === cache;
    });

    return (leaf, object) => {
      const isAlone = shield !== undefined && network.stateOf(SHIELD_HOST) !== 'up';
      const levels = isAlone ? 1 : fanouts.length + 1;
      let missed = 0;
      let cache = leaf;
      let found = group.find(cache, object);
      while (found === NO_COPY && ++missed < levels) {
        cache = parents[cache];
        network.fetch(leaf, cache, object);
        found = group.find(cache, object);
      }
      if (found !== NO_COPY) group.use(found);
      for (let level = 0, below = leaf; level < missed; level++, below = parents[below]) {
        const keeps =
          copying === 'down' ? level === missed - 1 : copying === 1 || random.next() < copying;
        if (keeps) group.store(below, object);
      }
      if (found !== NO_COPY) return servedBy(cache, Math.max(0, missed - 1));
      return isAlone ? FROM_ORIGIN : missedAt(cache, missed - 1);
    };
  },
});
