import type { KernelPlan } from './plan.js';
import type { RefreshPlan } from './refresh-plan.js';

/** What a search's tasks share. Each cache's level is a whole number from 0 to `steps`. */
export interface GridPlan {
  plan: KernelPlan | RefreshPlan;
  steps: number;
}

/** How many requests one replay goes through. */
export function requestsReplayed(plan: GridPlan['plan']): number {
  return 'watched' in plan ? plan.watched.time.length : plan.copy.length;
}
