// Laoutaris et al., Figure 11: how an overactive cache affects the others under LRU and under LFU.
import { experiment, printTable } from './common.js';

const rows = [];
for (const rate of ['1/1', '1/100', '1/1/1/1', '1/1/1/100']) {
  const run = await experiment('zipf', { objects: 100, skew: 0.9, rate, requests: 1e6 });
  for (const { policy, evict, caches } of await run({
    size: 50,
    delay: 0.5,
    policy: 'selfish,selfish:ps=0',
    evict: 'lru,lfu',
  })) {
    rows.push({
      rates: rate,
      policy,
      evict,
      quiet: caches[0].latency,
      active: caches.at(-1).latency,
    });
  }
}
printTable('Latency at D = 0.5', rows);
