// Squid's own outcomes beside those that a replay of its logs predicts.
import { readTrace, replay } from '../../dist/index.js';
import { CACHE_SUBNET } from './addresses.js';

const OUTCOMES = { local: 'local', sibling: 'peer', miss: 'origin' };

/** The options of `replay` that describe the recorded Squids. */
export function modelOf({ storage, sizeMb }) {
  return { assign: 'by-file', policy: 'icp', storage: `squid-${storage}`, size: `${sizeMb}MB` };
}

/** Ratios are percentages, and gaps are points by which the prediction is too high. */
export async function compare(logs, model) {
  const trace = await readTrace(logs, { peer: CACHE_SUBNET });
  const { logged, runs } = await replay(trace, model);
  const { requests } = trace.counts;
  const percent = (count) => (100 * count) / requests;
  const rows = Object.entries(OUTCOMES).map(([outcome, key]) => {
    const [squid, predicted] = [logged.requests[key], runs[0].requests[key]];
    return {
      outcome,
      squid: percent(squid),
      predicted: percent(predicted),
      gap: percent(predicted - squid),
    };
  });
  return {
    requests,
    rows,
    largestGap: Math.max(...rows.map(({ gap }) => Math.abs(gap))),
    everyCacheEvicted: runs[0].caches.every(({ evictions }) => evictions > 0),
  };
}
