import { sum } from '../support/columns.js';
import { type Estimate, estimateMean } from '../support/statistics.js';
import type { RunResult } from './run.js';

const SETTINGS = [
  'policy',
  'delay',
  'evict',
  'storage',
  'cacheCount',
  'size',
  'assign',
  'warmup',
] as const;

/** The runs that differ only in their seed. Shares are of requests, but for `originBytes`. */
export interface SeedSummary extends Pick<RunResult, (typeof SETTINGS)[number]> {
  seeds: number;
  latency: Estimate;
  local: Estimate;
  peer: Estimate;
  origin: Estimate;
  originBytes: Estimate;
}

export function summariseSeeds(runs: readonly RunResult[]): SeedSummary[] {
  const groups = new Map<string, RunResult[]>();
  for (const run of runs) {
    const key = JSON.stringify(SETTINGS.map((setting) => run[setting]));
    groups.set(key, [...(groups.get(key) ?? []), run]);
  }
  return [...groups.values()].map((group) => {
    const share = (unit: 'requests' | 'bytes', outcome: 'local' | 'peer' | 'origin'): Estimate =>
      estimateMean(group.map((run) => run[unit][outcome] / sum(Object.values(run[unit]))));
    const { policy, delay, evict, storage, cacheCount, size, assign, warmup } = group[0];
    return {
      ...{ policy, delay, evict, storage, cacheCount, size, assign, warmup },
      seeds: group.length,
      latency: estimateMean(group.map(({ latency }) => latency)),
      local: share('requests', 'local'),
      peer: share('requests', 'peer'),
      origin: share('requests', 'origin'),
      originBytes: share('bytes', 'origin'),
    };
  });
}
