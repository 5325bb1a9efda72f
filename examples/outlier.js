// Laoutaris et al., Figure 14: three caches lie together and keep single copies. The fourth lies at
// a distance, and keeps a copy of what they serve with the chance q.
import { experiment, printTable } from './common.js';

const run = await experiment('zipf', { objects: 1000, skew: 0.9, requests: 4e5 });
const distances = [0, 0.25, 0.5, 0.75, 1];
const delay = distances.map((distance) => `0/0/0/${distance}`);
const costsAt = async (q) =>
  (await run({ size: 250, delay, policy: `selfish:q=0/0/0/${q}` })).map(
    ({ caches }) => caches[3].latency,
  );

const greedy = await costsAt(1);
const rows = [];
for (const q of ['0', '0.1', '0.5']) {
  const costs = await costsAt(q);
  rows.push({
    q,
    ...Object.fromEntries(distances.map((d, i) => [`D=${d}`, costs[i] / greedy[i]])),
  });
}
printTable("The outlier's cost over its cost at q = 1", rows);
