// Kesidis et al.: three proxies with lists of 64 objects, isolated, sharing, overbooked and cheated.
import { experiment, printTable } from './common.js';

const run = await experiment('zipf', { objects: 1000, skew: '0.75/0.5/1', requests: 6e5 });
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
