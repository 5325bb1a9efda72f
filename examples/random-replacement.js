// Gallo et al., Figures 1 to 4: random eviction against LRU, in one cache, a line and a tree.
import { runModel } from 'coopcache';
import { experiment, outcomesByRank, points, showFigure, steps, tried } from './common.js';

const OBJECTS = 20_000;
const NAMES = { random: 'RND', lru: 'LRU' };
const nameOf = (evict) =>
  evict
    .split('/')
    .map((rule) => NAMES[rule])
    .join('-');
const solve = (parameters) => runModel('random', { objects: OBJECTS, zipf: 1.7, ...parameters });
const traced = (skew, caches) =>
  experiment('zipf', { objects: OBJECTS, skew, caches, requests: 1e6 });
const show = (name, note, from, chart) =>
  showFigure(`random-${name}`, from, { title: `Gallo et al., Figure ${name}; ${note}`, ...chart });

// At rank 1 and C = 1, (23) is ρ ÷ (1 + ρ). The two asymptotes are in the ratio of their prefactors.
const byExponent = await solve({ objects: 10, size: 1, ranks: 1, zipf: steps(1.2, 5, 0.1) });
const rho = ({ asymptoteByRank: [miss] }) => miss / (1 - miss);
const prefactor = (label, figure) => ({
  label,
  line: points(byExponent, ({ zipf }) => zipf, figure),
});
await show('1', 'the prefactors of the miss ratio', 'model', {
  x: { label: 'Zipf exponent' },
  y: { label: 'Prefactor' },
  series: [
    prefactor('ρ, RND', rho),
    prefactor('λ, LRU', (result) => (rho(result) * result.lruAsymptote) / result.asymptote),
  ],
});

const bySize = { x: { label: 'Cache size' }, y: { label: 'Miss ratio', log: true } };
const [modelSizes, replayedSizes] = [steps(5, 100, 5), tried([10, 25, 50, 100])];
const lineBySize = (results, key) =>
  points(
    results,
    ({ size }) => size[0],
    (result) => result[key],
  );
const missOf = ({ requests: { local, peer, origin } }) => origin / (local + peer + origin);
const dotsBySize = (runs) => points(runs, (_, i) => replayedSizes[i], missOf);

const single = await traced(1.7, 1);
const [exact, compared] = [[], []];
for (const [zipf, run] of [
  [1.5, await traced(1.5, 1)],
  [1.7, single],
]) {
  for (const objects of tried([200, OBJECTS, 1e9])) {
    const line = lineBySize(await solve({ zipf, objects, size: modelSizes }), 'miss');
    exact.push({ label: `α = ${zipf}, N = ${objects.toLocaleString('en')}`, line });
  }
  const model = await solve({ zipf, size: modelSizes });
  const dots = dotsBySize(await run({ size: replayedSizes, evict: 'random', policy: 'isolated' }));
  compared.push(
    { label: `α = ${zipf}, exact`, line: lineBySize(model, 'miss'), dots },
    { label: `α = ${zipf}, asymptote`, line: lineBySize(model, 'asymptote') },
  );
}
await show('2a', 'one RND cache', 'model', { ...bySize, series: exact });
await show('2b', 'one RND cache, N = 20,000', 'both', { ...bySize, series: compared });

/** The options that replay these levels' sizes and rules, as `model random` writes them. */
function levels(size, evict) {
  const [[ownSize, upperSize], [own, upper]] = [size.split('/'), evict.split('/')];
  const policy = upper ? `tree:size=${upperSize}:evict=${upper}` : 'isolated';
  return { size: ownSize, evict: own, policy };
}

const [ranks, replayedRanks] = [steps(1, 50, 1), tried([1, 3, 5, 7, 10, 15, 20, 30, 40, 50])];

/** By rank: the misses of the `first` level, of the `second` among those, and of `all` levels. */
async function missesByRank(run, size, evict) {
  const [model] = await solve({ size, evict, ranks });
  // The paper has no asymptote of its own for two LRU levels, and Che's approximation stands in.
  const [below, above = below] = model.levels.map(
    (level) => level[model.asymptoteByRank ? 'asymptoteByRank' : 'missByRank'],
  );
  const counted = await outcomesByRank(run, levels(size, evict));
  const series = (suffix, modelled, replayed) => ({
    label: `${nameOf(evict)}${suffix}`,
    line: points(
      ranks,
      (rank) => rank,
      (_, i) => modelled(i),
    ),
    dots: points(
      replayedRanks,
      (rank) => rank,
      (rank) => replayed(counted({ first: rank })),
    ),
  });
  return {
    first: series(
      ', level 1',
      (i) => below[i],
      ({ local, all }) => 1 - local / all,
    ),
    second: series(
      ', level 2',
      (i) => above[i] / below[i],
      ({ peer, origin }) => origin / (peer + origin),
    ),
    all: series(
      '',
      (i) => above[i],
      ({ origin, all }) => origin / all,
    ),
  };
}

async function showByRank(name, note, label, series) {
  await show(name, `${note}, α = 1.7; the asymptotes by rank`, 'both', {
    x: { label: 'Rank' },
    y: { label },
    series,
  });
}

async function showTwoLevels(name, note, run, rules) {
  const series = [];
  for (const evict of rules) {
    const runs = [];
    for (const C of replayedSizes) runs.push(...(await run(levels(`${C}/${C}`, evict))));
    const model = await solve({ evict, size: modelSizes.map((C) => `${C}/${C}`) });
    series.push({ label: nameOf(evict), line: lineBySize(model, 'miss'), dots: dotsBySize(runs) });
  }
  await show(name, `${note} of equal caches, α = 1.7`, 'both', { ...bySize, series });
}

const [LOCAL, TOTAL] = [
  'Miss ratio of the requests that reach the level',
  'Miss ratio of all levels',
];
const alone = [await missesByRank(single, '25', 'random'), await missesByRank(single, '25', 'lru')];
await showByRank(
  '2c',
  'one cache of 25',
  'Miss ratio',
  alone.map(({ all }) => all),
);

const ALIKE = ['random/random', 'lru/lru'];
const line = [];
for (const evict of ALIKE) line.push(await missesByRank(single, '25/25', evict));
await showByRank(
  '3a',
  'a line of 25 and 25',
  LOCAL,
  line.flatMap(({ first, second }) => [first, second]),
);
await showByRank(
  '3b',
  'a line of 25 and 25',
  TOTAL,
  line.map(({ all }) => all),
);
await showTwoLevels('3c', 'a line', single, ALIKE);

const MIXED = ['random/lru', 'lru/random'];
const [leaves, tree] = [await traced(1.7, 2), []];
for (const evict of MIXED) tree.push(await missesByRank(leaves, '25/50', evict));
await showByRank(
  '4a',
  'two leaves of 25 under 50',
  LOCAL,
  tree.map(({ second }) => second),
);
await showByRank(
  '4b',
  'two leaves of 25 under 50',
  TOTAL,
  tree.map(({ all }) => all),
);
await showTwoLevels('4c', 'a tree', leaves, [...ALIKE, ...MIXED]);
