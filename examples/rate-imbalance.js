// Laoutaris et al., Figures 5 and 6: one overactive cache shapes what the others keep.
// Their costs of 0, t_r and 2 are a delay of t_r / 2.
import { experiment, printTable } from './common.js';

const rows = [];
for (const rate of [1, 10, 100]) {
  const run = await experiment('zipf', {
    objects: 100,
    skew: 0.9,
    rate: `1/1/1/${rate}`,
    requests: 1e6,
  });
  for (const { policy, delay, caches } of await run({
    size: 50,
    delay: '0.5,0.7',
    policy: 'selfish,selfish:ps=0,selfish:l2',
  })) {
    const quiet = (caches[0].costRatio + caches[1].costRatio + caches[2].costRatio) / 3;
    rows.push({ rate, policy, t_r: `${2 * delay}`, quiet, active: caches[3].costRatio });
  }
}
printTable('Cost over the cost alone', rows);
