// A cache is mistreated if cooperating costs it more than standing alone (Laoutaris et al., 2007).
import type { RunResult } from './run.js';
import type { Variant } from './variants.js';

export interface Treatment {
  /** Its latency under `isolated`, with the same other options. */
  latencyAlone: number | null;
  /** Its latency over that; null where that is 0 or it got no requests. */
  costRatio: number | null;
  mistreated: boolean;
}

export const NO_TREATMENT: Treatment = { latencyAlone: null, costRatio: null, mistreated: false };

export function aloneVariant(variant: Variant): Variant {
  return { ...variant, policy: 'isolated' };
}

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
