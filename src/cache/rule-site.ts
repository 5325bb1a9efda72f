import { Random } from '../support/random.js';
import type { GroupView, RuleSite, RunView } from './eviction/rule.js';

/** `stream` is that of the rule's random numbers. */
export function ruleSite(group: GroupView, run: RunView, stream: number): RuleSite {
  return {
    caches: group.caches,
    capacityBytes: group.capacityBytes.slice(),
    sizeBytes: group.sizeBytes,
    trace: run.trace,
    clock: run.clock,
    random: new Random(group.seed, stream),
    request: run.followRequests(),
  };
}
