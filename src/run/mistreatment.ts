// A cache is mistreated if cooperating costs it more than standing alone (Laoutaris et al., 2007).
import type { RunResult, Treatment } from './result.js';

export const NO_TREATMENT: Treatment = { latencyAlone: null, costRatio: null, mistreated: false };

/** Fills in each cache's treatment. */
export function compareWithAlone({ caches }: RunResult, alone: RunResult): void {
  caches.forEach((cache, i) => {
    const [latency, latencyAlone] = [cache.latency, alone.caches[i].latency];
    if (latency === null || latencyAlone === null) return;
    cache.latencyAlone = latencyAlone;
    cache.costRatio = latencyAlone > 0 ? latency / latencyAlone : null;
    cache.mistreated = latency > latencyAlone;
  });
}
