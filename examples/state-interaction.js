// Laoutaris et al., Figures 4 and 7 to 10, from their model of LRU caches that serve each other.
// The last cache is the overactive one. Their costs of 0, t_r and 2 are a delay of t_r / 2.
import { runModel } from 'coopcache';
import { points, showFigure, steps, tried } from './common.js';

const solve = (parameters) =>
  runModel('selfish', { objects: 100, zipf: 0.9, delay: 0.5, ...parameters });
const show = (name, note, chart) =>
  showFigure(`selfish-${name}`, 'model', {
    title: `Laoutaris et al., Figure ${parseInt(name)}; ${note}`,
    ...chart,
  });
const rates = (caches, active) => `${'1/'.repeat(caches - 1)}${active}`;
const WHO = Object.entries({ quiet: 0, active: -1 });
const byRank = (cache, key) =>
  points(
    cache.byRank,
    ({ rank }) => rank,
    (row) => row[key],
  );
const cost = { label: 'Cost over the cost alone' };

const CURVES = {
  'p, alone': 'demandAlone',
  'p*, in the group': 'demand',
  'π, alone': 'hitAlone',
  'π*, in the group': 'hit',
};
for (const active of tried([1, 10, 100])) {
  const [{ caches }] = await solve({
    objects: 10,
    size: 4,
    rate: rates(4, active),
    ranks: '1..10..1',
  });
  for (const [who, cache] of WHO) {
    await show(`4-${who}-rate-${active}`, `the ${who} cache at a rate ratio of ${active}`, {
      x: { label: 'Object' },
      y: { label: 'Share of the demand (p), and chance of a hit (π)' },
      series: Object.entries(CURVES).map(([label, key]) => ({
        label,
        line: byRank(caches.at(cache), key),
      })),
    });
  }
}

const groups = tried([2, 3, 4, 6, 8, 10, 12]);
const series = [];
for (const active of [10, 100]) {
  const results = [];
  for (const caches of groups)
    results.push(...(await solve({ size: 50, rate: rates(caches, active) })));
  for (const [who, cache] of WHO) {
    const line = points(
      results,
      (_, i) => groups[i],
      ({ caches }) => caches.at(cache).costRatio,
    );
    series.push({ label: `${who}, rate ${active}`, line });
  }
}
await show('7', 'caches of 50, t_r = 1', { x: { label: 'Caches in the group' }, y: cost, series });

for (const active of tried([1, 10, 100])) {
  const results = await solve({ size: steps(5, 90, 5), rate: rates(2, active) });
  const line = (figure) => points(results, ({ size }) => size[0], figure);
  await show(`8-rate-${active}`, `two caches at a rate ratio of ${active}, t_r = 1`, {
    x: { label: 'Cache size, of 100 objects' },
    y: { label: 'Cost over the cost alone, or under greedy replication' },
    series: WHO.flatMap(([who, cache]) => [
      { label: `caching, ${who}`, line: line(({ caches }) => caches.at(cache).costRatio) },
      {
        label: `replication, ${who}`,
        line: line(({ replication }) => replication.costRatio.at(cache)),
      },
    ]),
  });
}

const shifted = (offsets) =>
  solve({
    size: 50,
    rate: rates(4, 100),
    delay: 0.7,
    ranks: '1..100..1',
    offset: offsets.map((offset) => `0/0/0/${offset}`),
  });
const [halfway] = await shifted([49]);
await show('9', 'an offset of 49', {
  x: { label: 'Object' },
  y: { label: 'Share of the demand' },
  series: WHO.map(([label, cache]) => ({
    label,
    line: byRank(halfway.caches.at(cache), 'demandAlone'),
  })),
});

/** The group's latency by (6), if serving a peer left a cache's contents as they are alone. */
function latencyUndisturbed({ caches, rate, delay }) {
  let waited = 0;
  caches.forEach((cache, j) =>
    cache.byRank.forEach(({ demandAlone, hitAlone }, i) => {
      const nowhere = caches.reduce((chance, each) => chance * (1 - each.byRank[i].hitAlone), 1);
      waited += rate[j] * demandAlone * (delay * (1 - hitAlone - nowhere) + nowhere);
    }),
  );
  return waited / rate.reduce((a, b) => a + b);
}

const byOffset = await shifted(steps(0, 100, 5));
const line = (figure) => points(byOffset, ({ offset }) => offset[3], figure);
const [x, note] = [
  { label: "The active cache's offset" },
  'four caches of 50, a rate ratio of 100, t_r = 1.4',
];
await show('10-caches', note, {
  x,
  y: cost,
  series: WHO.map(([label, cache]) => ({
    label,
    line: line(({ caches }) => caches.at(cache).costRatio),
  })),
});
await show('10-group', note, {
  x,
  y: { label: 'Cost over the cost without state interaction' },
  series: [
    { label: 'the group', line: line((result) => result.latency / latencyUndisturbed(result)) },
  ],
});
