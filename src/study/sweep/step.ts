// What the two kinds of step in a sweep have in common.
import type { Watcher } from '../../support/progress.js';
import type { SweepExperiment } from './file.js';
import type { SweepStore } from './store.js';

export interface SweepOptions extends Watcher {
  threads?: string | number;
  redis?: string;
}

/** One experiment on one log. */
export interface Step {
  experiment: SweepExperiment;
  fingerprint: string;
  store: SweepStore;
  common: SweepOptions;
  /** Names and records a table, or a run at `count` delays, that could not be made. */
  fail(run: string, error: unknown, count?: number): void;
}

export interface StepCounts {
  done: number;
  skipped: number;
  warnings: string[];
}

const FLAGS = 'policy caches size evict storage max-object ttl assign warmup seed delay peer-rtt';

/** Names a run or a table by the options of which a step can have several values. */
export function flagsOf(options: Partial<Record<string, unknown>>): string {
  return FLAGS.split(' ')
    .flatMap((flag) => {
      const value = options[flag];
      return typeof value === 'string' || typeof value === 'number' ? `--${flag} ${value}` : [];
    })
    .join(' ');
}
