// Laoutaris et al., Figure 12: single copies win in a tight group, and multiple copies in a loose one.
import { experiment, printTable } from './common.js';

const SCHEMES = {
  HASH: ['carp', 'lru'],
  'LRU-SC': ['selfish:q=0', 'lru'],
  LRU: ['selfish', 'lru'],
  LFU: ['selfish', 'lfu'],
};
const rows = [];
for (const skew of ['0.2', '0.6', '0.9']) {
  const run = await experiment('zipf', { caches: 10, objects: 1000, skew, requests: 5e5 });
  for (const [scheme, [policy, evict]] of Object.entries(SCHEMES)) {
    const runs = await run({ size: 50, delay: '0..1..0.25', policy, evict });
    rows.push({
      skew,
      scheme,
      ...Object.fromEntries(runs.map(({ delay, latency }) => [`D=${delay}`, latency])),
    });
  }
}
printTable("The group's latency", rows);
