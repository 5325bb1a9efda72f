import { under } from '../support/options.js';
import type { Watcher } from '../support/progress.js';

export interface PlacementOptions extends Watcher {
  threads?: string | number;
  /** A Redis URL. The work then goes to the workers on it. */
  redis?: string;
}

/** A pool that outlives one use, so that its threads stay loaded and compiled. It serves the first data that it is given. */
export interface KeptPool {
  shared?: unknown;
  executor?: Promise<{ close(): Promise<void> }>;
}

export const PLACEMENT_OPTIONS = under('Where the work runs:', {
  threads: { value: 'count', help: 'the number of threads', otherwise: 'all cores' },
  redis: { value: 'url', help: 'hand the work to the workers on this Redis' },
});

export const THREADS_OPTION = { threads: PLACEMENT_OPTIONS.threads };
