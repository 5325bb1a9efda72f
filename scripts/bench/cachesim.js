import { folder, oracleGeneralTrace } from './inputs.js';
import { command } from './measure.js';

export const CACHESIM = process.env.CACHESIM;
/** The size of the paper's largest cache. */
export const ONE_CACHE_BYTES = 125 * 2 ** 20;

/** One LRU cache. The time is libCacheSim's own figure for its loop, without start-up. */
export function cachesimPass() {
  const args = [oracleGeneralTrace(), 'oracleGeneral', 'lru', `${ONE_CACHE_BYTES}`];
  const { result: output } = command(CACHESIM, args, { cwd: folder });
  const match = /(\d+) req, miss ratio ([\d.]+), throughput ([\d.]+) MQPS/.exec(output);
  if (match === null) throw new Error(`Cannot read cachesim's output: ${output}`);
  const [requests, missRatio, millionsASecond] = match.slice(1).map(Number);
  return { seconds: requests / millionsASecond / 1e6, result: { requests, missRatio } };
}
