import { parseThreads } from '../../parallel/executor.js';
import type { PlacementOptions } from '../../parallel/options.js';
import type { RefreshRule } from '../../policy/built-in/two-exit/two-exit.js';
import { fingerprint, setupIdentity } from '../../run/identity.js';
import { delaysIn } from '../../run/plan.js';
import { cacheCountOf, checkGroup, type Group, groupsIn } from '../../run/scenario.js';
import { distinctValues, parseSettings, type SettingOptions } from '../../run/settings/parse.js';
import {
  isDefault,
  type Setup,
  type Variant,
  VARIANT_SETTINGS,
  variantsOf,
} from '../../run/settings/record.js';
import { UsageError } from '../../support/errors.js';
import { LIMITS } from '../../support/limits.js';
import { VERSION } from '../../support/version.js';
import type { Trace } from '../../trace/trace.js';
import type { Checkpoints } from './search/checkpoint.js';
import { checkSearchSize } from './size.js';

/** Only `delay` may be a list. */
export interface Table4Options extends Omit<SettingOptions<'table4'>, 'seeds'>, PlacementOptions {
  /** A store's `checkpoints`: the search saves its progress there, and resumes from it. */
  checkpoints?: Checkpoints;
}

export interface Table4Plan {
  group: Group;
  /** Plain LRU, with no policy yet. */
  variant: Variant;
  refresh: RefreshRule;
  delays: number[];
  steps: number;
  method: 'refine' | 'exhaustive';
  starts: number;
  /** How many tables like this one are kept in memory together. */
  tables: number;
  threads: number;
  redis?: string;
}

/** What tells a table's search from another on the same caches and delays. */
export interface SearchSettings {
  method: 'refine' | 'exhaustive';
  step: number;
  starts: number;
  /** Left out under the default rule, `none`. */
  refresh?: Exclude<RefreshRule, 'none'>;
}

export function searchSettings({ method, steps, starts, refresh }: Table4Plan): SearchSettings {
  return { method, step: 1 / steps, starts, ...(refresh !== 'none' && { refresh }) };
}

/**
 * A plan for each table, with every mistake found that does not depend on the trace. In a sweep any
 * setting may be a list, and tables are stored one by one.
 */
export async function planTables(
  options: SettingOptions<'table4'> & PlacementOptions,
  lists: 'none' | 'seeds' | 'any',
): Promise<Table4Plan[]> {
  const settings = await parseSettings('table4', options);
  const groups = groupsIn(settings);
  const rules = distinctValues(settings.refresh).map(({ value }) => value);
  if (rules.length > 1 && lists !== 'any') {
    throw new UsageError('A table has one --refresh rule. Run table4 once for each, or a sweep.');
  }
  if (groups.length > { none: 1, seeds: settings.seeds.at(0)?.value ?? 1, any: Infinity }[lists]) {
    throw new UsageError(
      'table4 makes one table, so only --delay may be a list. ' +
        'For a size per cache, use slashes: --size 1GB/2GB.',
    );
  }
  const [variant, ...others] = variantsOf(settings);
  if (others.length > 0 || !VARIANT_SETTINGS.every((each) => isDefault(each, variant))) {
    throw new UsageError('table4 runs two-exit, on --evict lru and --storage bytes only.');
  }
  const [{ value: step }] = settings.step;
  const steps = Math.round(1 / step);
  if (steps > LIMITS.gridSteps || !(Math.abs(steps * step - 1) < 1e-9)) {
    throw new UsageError('--step must divide 1 and be at least 0.0001, as 0.01, 0.05 and 0.25 do.');
  }
  const delays = delaysIn(settings).map(({ values, isMatrix }) => {
    if (values.length === 1 && !isMatrix) return values[0];
    throw new UsageError(
      '--delay: each row of the table has one delay for all caches, a share from 0 to 1.',
    );
  });
  const common = {
    variant,
    delays,
    steps,
    method: settings.search[0].value,
    starts: settings.starts[0].value,
    tables: lists === 'any' ? 1 : groups.length,
    threads: parseThreads(options.threads),
    redis: options.redis,
  };
  return groups.flatMap((group) => {
    const caches = cacheCountOf(group);
    if (caches !== undefined) checkGroup(group, caches);
    checkSearchSize(common, caches ?? 1);
    return rules.map((refresh) => ({ ...common, group, refresh }));
  });
}

export function table4Fingerprint(
  trace: Trace,
  setup: Setup,
  { method, step, starts, refresh }: SearchSettings,
  delays: readonly number[],
): string {
  return fingerprint(
    VERSION,
    setupIdentity(trace, setup),
    setup.seed,
    method,
    step,
    starts,
    delays,
    // Tables and checkpoints under the default rule keep the fingerprints that they were stored with.
    ...(refresh === undefined ? [] : [refresh]),
  );
}
