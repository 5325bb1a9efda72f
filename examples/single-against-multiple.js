// Laoutaris et al., Figure 12: single copies win in a tight group, and multiple copies in a loose one.
import { experiment, points, showFigure, tried } from './common.js';

const SCHEMES = {
  HASH: ['carp', 'lru'],
  'LRU-SC': ['selfish:q=0', 'lru'],
  LRU: ['selfish', 'lru'],
  LFU: ['selfish', 'lfu'],
};
for (const skew of tried([0.2, 0.6, 0.9])) {
  const run = await experiment('zipf', { caches: 10, objects: 1000, skew, requests: 5e5 });
  const series = [];
  for (const [label, [policy, evict]] of Object.entries(SCHEMES)) {
    const runs = await run({ size: 50, delay: '0..1..0.25', policy, evict });
    series.push({
      label,
      line: points(
        runs,
        ({ delay }) => delay,
        ({ latency }) => latency,
      ),
    });
  }
  await showFigure(`selfish-12-zipf-${skew}`, 'synthetic', {
    title: `Laoutaris et al., Figure 12; Zipf ${skew}`,
    x: { label: 'Delay D' },
    y: { label: "The group's latency" },
    series,
  });
}
