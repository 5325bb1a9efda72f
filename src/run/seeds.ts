import { totalOf } from '../replay/metrics.js';
import type { Outcome } from '../replay/outcomes.js';
import { groupsOf } from '../support/collections.js';
import { type Estimate, estimateMean } from '../support/statistics.js';
import type { RunResult } from './result.js';
import { type ComparedSettings, comparedSettings } from './settings/record.js';

/** The runs that differ only in their seed. Shares are of requests, but for `originBytes`. */
export interface SeedSummary extends ComparedSettings, Pick<RunResult, 'delay' | 'peerDelay'> {
  seeds: number;
  latency: Estimate;
  local: Estimate;
  peer: Estimate;
  origin: Estimate;
  originBytes: Estimate;
}

export function summariseSeeds(runs: readonly RunResult[]): SeedSummary[] {
  return groupsOf(runs, (run) => [comparedSettings(run), run.peerDelay]).map((group) => {
    const share = (unit: 'requests' | 'bytes', outcome: Outcome): Estimate =>
      estimateMean(group.map((run) => run[unit][outcome] / totalOf(run[unit])));
    return {
      ...comparedSettings(group[0]),
      delay: group[0].delay,
      peerDelay: group[0].peerDelay,
      seeds: group.length,
      latency: estimateMean(group.map(({ latency }) => latency)),
      local: share('requests', 'local'),
      peer: share('requests', 'peer'),
      origin: share('requests', 'origin'),
      originBytes: share('bytes', 'origin'),
    };
  });
}
