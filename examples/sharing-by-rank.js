// Kesidis et al., Tables I, IV and V: each list's simulated hits by popularity rank, beside the model.
import { runModel } from 'coopcache';
import { drawFigure, experiment, outcomesByRank, points, printTable, tried } from './common.js';

// One rare object gets too few requests to measure, so its neighbours count with it.
const RANKS = [
  { rank: 1, first: 1 },
  { rank: 10, first: 10 },
  { rank: 100, first: 95, last: 105 },
  { rank: 1000, first: 950, last: 1000 },
];
const ranks = RANKS.map(({ rank }) => rank);

const traced = (zipf) => experiment('zipf', { objects: 1000, skew: zipf, requests: 2e6 });

/** The figure shows the first and the last of the sizes. */
async function table(number, { run, zipf, sizes, shares = true }) {
  const lists = [];
  for (const size of tried(sizes)) {
    const counted = await outcomesByRank(run, { size, policy: shares ? 'shared' : 'isolated' });
    const modelled = shares
      ? (await runModel('sharing', { objects: 1000, zipf, size, ranks }))[0].hit
      : (await runModel('lru', { objects: 1000, zipf: zipf.split('/'), size, ranks })).map(
          ({ missByRank }) => missByRank.map((miss) => 1 - miss),
        );
    modelled.forEach((model, list) => {
      const counts = RANKS.map((band) => counted({ ...band, cache: list + 1 }));
      lists.push({ list, size, model, replayed: counts.map(({ local, all }) => local / all) });
    });
  }
  const columns = (prefix, hits) =>
    Object.fromEntries(ranks.map((rank, i) => [`${prefix} ${rank}`, hits[i]]));
  const title = `Kesidis et al., Table ${number}`;
  printTable(
    `${title}. The chance of a hit at each rank`,
    lists
      .toSorted((a, b) => a.list - b.list)
      .map(({ list, size, model, replayed }) => ({
        list,
        size,
        ...columns('replay', replayed),
        ...columns('model', model),
      })),
  );
  const byRank = (hits) =>
    points(
      ranks,
      (rank) => rank,
      (_, i) => hits[i],
    );
  await drawFigure(`sharing-table-${number}`, 'both', {
    title,
    x: { label: 'Rank', log: true },
    y: { label: 'Chance of a hit', log: true },
    series: lists
      .filter(({ size }) => size === sizes[0] || size === sizes.at(-1))
      .map(({ list, size, model, replayed }) => ({
        label: `list ${list} of ${size}`,
        line: byRank(model),
        dots: byRank(replayed),
      })),
  });
}

const two = { zipf: '0.75/0.5', run: await traced('0.75/0.5') };
const pairs = ['8/8', '8/64', '64/8', '64/64'];
await table('I', { ...two, sizes: pairs });
await table('IV', { ...two, sizes: ['8', '64'], shares: false });
const triples = pairs.flatMap((pair) => [`${pair}/8`, `${pair}/64`]);
await table('V', { zipf: '0.75/0.5/1', run: await traced('0.75/0.5/1'), sizes: triples });
