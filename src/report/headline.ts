import {
  clausesOf,
  PROXY_SETTINGS,
  type RunSettings,
  type Setup,
  type Variant,
} from '../run/settings/record.js';
import { formatCount, plural, printable, someOf } from '../support/text.js';
import { formatBytes } from '../support/units.js';
import { wrap } from './terminal/wrap.js';

export function setupHeadline(
  setup: Omit<Setup, 'seed'> & Partial<Variant> & { seed: number | number[] },
  capacityBytes: readonly number[],
): string {
  const sizes = capacityBytes.map(formatBytes);
  const warmup = /^\d+$/.test(setup.warmup) ? formatCount(Number(setup.warmup)) : setup.warmup;
  const proxy = clausesOf({ ...setup, seed: 0 }, PROXY_SETTINGS, true)
    .map((clause) => `; ${clause}`)
    .join('');
  return wrap(
    `${plural(setup.cacheCount, 'cache')} of ${new Set(sizes).size === 1 ? sizes[0] : someOf(sizes, 5)}; ` +
      `assignment ${printable(setup.assign)}${['random', 'spread'].includes(setup.assign) ? ` (seed ${someOf([setup.seed].flat(), 3)})` : ''}; ` +
      `warm-up ${warmup}${proxy}${setup.changes === null ? '' : `\nChanges: ${printable(setup.changes)}`}`,
  );
}

/** A stored set-up, in clauses. With an empty `size`, it stands for several sizes. */
export function setupClauses(
  setup: Partial<RunSettings> & Pick<Setup, 'cacheCount' | 'size' | 'assign'>,
): string[] {
  const { cacheCount, size, assign } = setup;
  return [
    plural(cacheCount, 'cache') +
      (size && ` of ${/^\d+$/.test(size) ? formatBytes(Number(size)) : size}`),
    `assignment ${assign}`,
    ...clausesOf(setup),
  ];
}

export const FREE_DETOURS =
  "A wasted hop, such as CARP's miss by way of the home, is free here, as in the papers. " +
  '--charge-detours prices it, as advise does.';
