// Laoutaris et al., Figure 18: the outlier moves by random waypoints, and tunes q as it goes. A
// reduction is against the better (min) or the worse (max) of q = 0 and q = 1, seed by seed.
import { experiment, printTable } from './common.js';

const SEEDS = 10;
/** Student's t for a 95% interval, with nine degrees of freedom. */
const T = 2.262;
// The paper gives no starting level. A fixed 0.5 shows how much comes from starting there.
const SCHEMES = {
  'controller from 0.5': 'q=0/0/0/0.5:adapt=none/none/none/pid',
  'controller from 1': 'q=0/0/0/1:adapt=none/none/none/pid',
  'the same, by request': 'q=0/0/0/1:adapt=none/none/none/pid:average=request',
  'hard switch': 'q=0/0/0/1:adapt=none/none/none/switch',
  'fixed 0.5': 'q=0/0/0/0.5',
};
const policy = ['q=0', 'q=0/0/0/1', ...Object.values(SCHEMES)].map(
  (settings) => `selfish:${settings}`,
);

function interval(values) {
  const mean = values.reduce((a, b) => a + b) / SEEDS;
  const variance = values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / (SEEDS - 1);
  return `${mean.toFixed(1)} ±${(T * Math.sqrt(variance / SEEDS)).toFixed(1)}`;
}

const rows = [];
for (const skew of ['0', '0.5', '1']) {
  const bySeed = [];
  for (let seed = 1; seed <= SEEDS; seed++) {
    const run = await experiment('zipf', { objects: 1000, skew, seed, requests: 1e5 });
    const runs = await run({ size: 250, delay: 0, distance: '4@waypoint', warmup: 0, policy });
    bySeed.push(runs.map(({ caches }) => caches[3].latency));
  }
  Object.keys(SCHEMES).forEach((scheme, i) => {
    const reduction = (pick) =>
      interval(bySeed.map((costs) => 100 * (1 - costs[i + 2] / pick(costs[0], costs[1]))));
    rows.push({ skew, scheme, min: reduction(Math.min), max: reduction(Math.max) });
  });
}
printTable("The outlier's cost reduction in %, with 95% intervals over ten seeds", rows);
