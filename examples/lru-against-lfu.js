// Laoutaris et al., Figure 11: how an overactive cache affects the others under LRU and under LFU.
import { experiment, points, showFigure, tried } from './common.js';

const SCHEMES = {
  LRU: { policy: 'selfish', evict: 'lru' },
  LFU: { policy: 'selfish', evict: 'lfu' },
  'LFU, ps=0': { policy: 'selfish:ps=0', evict: 'lfu' },
};
const rates = tried([1, 10, 100]);
for (const caches of [2, 4]) {
  const byRate = [];
  for (const active of rates) {
    const rate = `${'1/'.repeat(caches - 1)}${active}`;
    byRate.push(await experiment('zipf', { objects: 100, skew: 0.9, rate, requests: 1e6 }));
  }
  const series = [];
  for (const [scheme, options] of Object.entries(SCHEMES)) {
    const runs = [];
    for (const run of byRate) runs.push(...(await run({ size: 50, delay: 0.5, ...options })));
    for (const [who, cache] of Object.entries({ quiet: 0, active: caches - 1 })) {
      const line = points(
        runs,
        (_, i) => rates[i],
        (result) => result.caches[cache].latency,
      );
      series.push({ label: `${scheme}, ${who}`, line });
    }
  }
  await showFigure(`selfish-11-caches-${caches}`, 'synthetic', {
    title: `Laoutaris et al., Figure 11; ${caches} caches`,
    x: { label: 'Rate ratio', log: true },
    y: { label: 'Latency at D = 0.5' },
    series,
  });
}
