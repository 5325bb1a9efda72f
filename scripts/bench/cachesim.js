import { folder, oracleGeneralTrace } from './inputs.js';
import { command } from './measure.js';

export const CACHESIM = process.env.CACHESIM;

export async function cachesim(path, rule, sizes, ...flags) {
  const run = await command(CACHESIM, [path, 'oracleGeneral', rule, sizes, ...flags], {
    cwd: folder,
  });
  const missRatios = [...run.output.matchAll(/req, miss ratio ([\d.]+)/g)].map(
    ([, ratio]) => ratio,
  );
  return { ...run, missRatios };
}

/** One LRU cache as large as the paper's largest. The time is libCacheSim's own, without start-up. */
export async function cachesimPass() {
  const { output } = await cachesim(await oracleGeneralTrace(), 'lru', '125MB');
  const [, requests, millionsASecond] = /(\d+) req, .*throughput ([\d.]+) MQPS/.exec(output);
  return { seconds: requests / millionsASecond / 1e6 };
}
