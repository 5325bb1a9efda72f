// The experiment of Laoutaris et al.'s Appendix 2, for adaptive.js and adaptive-gain.js. Three caches
// lie together and keep single copies, and the fourth moves by random waypoints.
import { experiment, steps } from './common.js';

/** Their Table 1. It does not give the number of objects. */
export const SIZES = [
  { size: 250, gain: 0.1 },
  { size: 150, gain: 0.1 },
  { size: 50, gain: 1 },
];
export const SPEEDS = [
  { speed: 1, period: 250 },
  { speed: 5, period: 50 },
  { speed: 20, period: 13 },
];
const OBJECTS = 1000;

const seeds = steps(1, 10, 1);
/** Student's t for a 95% interval, by the number of seeds. */
const T = { 2: 12.706, 10: 2.262 }[seeds.length];

/** Every size and speed replays the same traces. */
const experiments = {};

export const controller = (start, gain, period) =>
  `q=0/0/0/${start}:adapt=none/none/none/pid:gain=${gain}:period=${period}`;

function interval(values) {
  const y = values.reduce((a, b) => a + b) / values.length;
  const variance = values.reduce((sum, value) => sum + (value - y) ** 2, 0) / (values.length - 1);
  const margin = T * Math.sqrt(variance / values.length);
  return {
    text: `${y.toFixed(1)} ±${margin.toFixed(1)}`,
    band: { y, low: y - margin, high: y + margin },
  };
}

/** For each scheme, the paper's (9) against the `min` and the `max` of q = 0 and q = 1, seed by seed. */
export async function reductions({ size, speed, skew }, schemes) {
  const policy = ['q=0', 'q=0/0/0/1', ...schemes].map((settings) => `selfish:${settings}`);
  const distance = `4@waypoint:speed=${speed}`;
  const bySeed = [];
  for (const seed of seeds) {
    const run = await (experiments[`${skew} ${seed}`] ??= experiment('zipf', {
      objects: OBJECTS,
      skew,
      seed,
      requests: 1e5,
    }));
    const runs = await run({ size, delay: 0, distance, warmup: 0, policy });
    bySeed.push(runs.map(({ caches }) => caches[3].latency));
  }
  return schemes.map((_, i) => {
    const against = (pick) =>
      interval(bySeed.map((costs) => 100 * (1 - costs[i + 2] / pick(costs[0], costs[1]))));
    return { min: against(Math.min), max: against(Math.max) };
  });
}
