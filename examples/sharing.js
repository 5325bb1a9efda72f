// Kesidis et al.: three proxies with lists of 64 objects, isolated, sharing, overbooked and cheated.
// The paper discusses these without a figure. sharing-by-rank.js has its tables.
import { drawFigure, experiment, points, printTable } from './common.js';

const skews = [0.75, 0.5, 1];
const run = await experiment('zipf', { objects: 1000, skew: skews.join('/'), requests: 6e5 });
const policy = [
  'charge=full',
  'charge=full:overbook=1.25',
  'charge=full:overbook=1.5',
  'charge=split',
  'mock=0/3/0',
  'rate=2:burst=20:excess=block',
  'rate=2:burst=20:excess=block:mock=0/3/0',
];
const runs = await run({ size: 64, policy: policy.map((settings) => `shared:${settings}`) });
printTable(
  'Hit ratios, and the objects in the store',
  runs.map(({ policy, caches, details }) => ({
    policy,
    ...Object.fromEntries(caches.map(({ latency }, i) => [`proxy ${i + 1}`, 1 - latency])),
    store: details.storeBytes,
    'mean in use': Math.round(details.meanListedBytes),
  })),
);
const DRAWN = {
  'static partitions': 'charge=full',
  'overbooked by half': 'charge=full:overbook=1.5',
  sharing: 'charge=split',
  'the proxy at 0.5 cheats': 'mock=0/3/0',
};
await drawFigure('sharing', 'synthetic', {
  title: "Kesidis et al.'s object sharing, for three lists of 64",
  x: { label: "The proxy's Zipf exponent" },
  y: { label: 'Hit ratio' },
  series: Object.entries(DRAWN).map(([label, settings]) => ({
    label,
    line: points(
      runs[policy.indexOf(settings)].caches,
      (_, i) => skews[i],
      ({ latency }) => 1 - latency,
    ).sort((a, b) => a.x - b.x),
  })),
});
