import { distinct, indices } from '../../support/collections.js';
import { oneOf, UsageError } from '../../support/errors.js';
import { LIMITS } from '../../support/limits.js';
import { expandList, type ListOption } from '../../support/lists.js';
import type { Watcher } from '../../support/progress.js';
import { parseShare, parseWhole } from '../../support/units.js';
import {
  cacheCountOf,
  checkChoice,
  type Choice,
  parseChoices,
  parseSeeds,
  type ScenarioOptions,
} from '../../run/scenario.js';
import { parseThreads } from '../../parallel/executor.js';
import type { Checkpoints } from './search/checkpoint.js';
import { checkSearchSize } from './size.js';

export interface Table4Options extends Watcher {
  caches?: string | number;
  size?: string | number;
  assign?: string;
  warmup?: string | number;
  seed?: string | number;
  delay?: ListOption;
  /** The grid's step in `dup`. */
  step?: string | number;
  /** `refine` or `exhaustive`. */
  search?: string;
  /** How many starts the best responses get. */
  starts?: string | number;
  /** Only `lru`, on which two-exit is defined. */
  evict?: string;
  /** Only `bytes`. */
  storage?: string;
  threads?: string | number;
  redis?: string;
  /** A store's `checkpoints`: the search saves its progress there, and resumes from it. */
  checkpoints?: Checkpoints;
}

const TABLE4_DEFAULTS = {
  warmup: '25000',
  delay: '0..1..0.2',
  step: '0.01',
  search: 'refine',
  starts: '4',
};

export interface Table4Plan {
  choice: Choice;
  delays: number[];
  steps: number;
  method: 'refine' | 'exhaustive';
  starts: number;
  /** How many tables like this one are kept in memory together. */
  tables: number;
  threads: number;
  redis?: string;
}

/** The paper's four sizes; any other number of caches is spread over the same range. */
export function paperSizes(caches: number): string {
  return indices(caches)
    .map((i) => `${Math.round(2400 + (2400 * i) / Math.max(1, caches - 1))}x`)
    .join('/');
}

/**
 * Reads the options and finds every mistake that does not depend on the trace. The command keeps a
 * table for each of its `seeds`, which counts towards the size.
 */
export async function planTable4(
  options: Table4Options & Pick<ScenarioOptions, 'seeds'>,
): Promise<Table4Plan> {
  const { size, assign, warmup, seed } = options;
  const scenario = { caches: options.caches, size, assign, warmup, seed };
  const [choice, ...others] = await parseChoices(scenario, TABLE4_DEFAULTS.warmup);
  if (others.length > 0) {
    throw new UsageError(
      'table4 makes one table, so only --delay may be a list. ' +
        'For a size per cache, use slashes: --size 1GB/2GB.',
    );
  }
  const caches = cacheCountOf(choice);
  if (caches !== undefined) checkChoice(choice, caches);
  if ((options.evict ?? 'lru') !== 'lru' || (options.storage ?? 'bytes') !== 'bytes') {
    throw new UsageError('table4 runs two-exit, on --evict lru and --storage bytes only.');
  }
  const step = parseShare('--step', String(options.step ?? TABLE4_DEFAULTS.step));
  const steps = Math.round(1 / step);
  if (steps > LIMITS.gridSteps || !(Math.abs(steps * step - 1) < 1e-9)) {
    throw new UsageError('--step must divide 1 and be at least 0.0001, as 0.01, 0.05 and 0.25 do.');
  }
  const delays = expandList('--delay', options.delay ?? TABLE4_DEFAULTS.delay).map((text) =>
    parseShare('--delay', text),
  );
  const plan: Table4Plan = {
    choice,
    delays: distinct(delays),
    steps,
    method: oneOf('search', options.search ?? TABLE4_DEFAULTS.search, ['refine', 'exhaustive']),
    starts: parseWhole(
      '--starts',
      String(options.starts ?? TABLE4_DEFAULTS.starts),
      1,
      LIMITS.starts,
    ),
    tables: parseSeeds(options).length,
    threads: parseThreads(options.threads),
    redis: options.redis,
  };
  checkSearchSize(plan, caches ?? 1);
  return plan;
}
