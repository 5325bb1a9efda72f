// Which stored runs are compared: policies within a set-up, or the values of one setting.
import { SETTINGS } from '../run/settings/declarations.js';
import { canonicalValue, type RecordedSetting, SETUP_SETTINGS } from '../run/settings/record.js';
import type { Setting } from '../run/settings/setting.js';
import { distinct, groupsOf } from '../support/collections.js';
import { DataError, oneOf, unknownName, UsageError } from '../support/errors.js';
import type { ListOption } from '../support/lists.js';
import { quote } from '../support/text.js';
import {
  compareSetup,
  type Comparison,
  isPolicy,
  setupOf,
  type StoredSetup,
} from './comparison.js';
import { experimentIds, IN_LIST, select, selectRuns, type StoredRun } from './select.js';
import { settingName } from './setups.js';
import type { Reader } from './types.js';

export interface CompareOptions {
  /** `policy`, or a setting such as `evict`. By default, the first in which the stored runs differ. */
  by?: string;
  /** A policy, however it was written, or a value of that setting. By default `isolated`, or else the first. */
  baseline?: string;
  /** Only the runs of these experiments, or with this label. */
  experiment?: ListOption;
  label?: string;
}

/** @internal */
export interface Compared {
  comparisons: Comparison[];
  /** The set-ups that lack the baseline, or anything to set against it. */
  leftOut: StoredSetup[];
  /** Whether any compared run was on a sample. */
  hasSamples?: boolean;
}

function byPolicy(store: Reader, rows: readonly StoredRun[], baseline?: string): Compared {
  const leftOut: StoredSetup[] = [];
  const comparisons = groupsOf(rows, ({ setup }) => setup).flatMap((group) => {
    const own = compareSetup(store, group, baseline);
    if (own.length === 0) leftOut.push(setupOf(store, group[0]));
    return own;
  });
  return { comparisons, leftOut };
}

/** Each value of the setting takes the place of a policy, among runs that are otherwise alike. */
function bySetting(
  store: Reader,
  rows: readonly StoredRun[],
  setting: RecordedSetting,
  baseline?: string,
): Compared {
  const by = settingName(setting);
  const sql = 'SELECT * FROM setup_settings WHERE setting = ?';
  const index = new Map(
    select<{ setup: string; value: string; others: string }>(store, sql, by).map((row) => [
      row.setup,
      row,
    ]),
  );
  const indexed = rows.filter(({ setup, isCurrent }) => isCurrent && index.has(setup));
  const compared = new Set<string>();
  const comparisons = groupsOf(indexed, ({ setup, policyKey }) => [
    index.get(setup)?.others,
    policyKey,
  ]).flatMap((group) => {
    const [{ spelling: policy }] = group;
    const values = group.map((run) => {
      const value = index.get(run.setup)?.value ?? '';
      return { ...run, policy: value, spelling: value, policyKey: run.setup };
    });
    const base =
      baseline === undefined ? values[0] : values.find((run) => hasValue(run, setting, baseline));
    if (base === undefined) return [];
    const named = <T extends { policy: string }>(each: T): T => ({
      ...each,
      policy,
      value: each.policy,
    });
    const own = compareSetup(store, values, base.policy);
    if (own.length > 0) for (const { setup } of group) compared.add(setup);
    return own.map((comparison) => ({
      by,
      ...comparison,
      setup: base.setup,
      settings: setupOf(store, base),
      differences: comparison.differences.map(named),
      breakEvens: comparison.breakEvens.map(named),
    }));
  });
  const leftOut = groupsOf(indexed, ({ setup }) => setup)
    .filter(([{ setup }]) => !compared.has(setup))
    .map(([run]) => setupOf(store, run));
  return { comparisons, leftOut };
}

/** `run.policy` holds the value as it is shown. A user may also write it as its option takes it. */
function hasValue(run: StoredRun, setting: RecordedSetting, written: string): boolean {
  // Parsing an assignment may read a file.
  if (run.policy === written || setting.name === 'assign') return run.policy === written;
  try {
    const value = setting.canonical
      ? written
      : (SETTINGS[setting.name] as Setting).parse('', written);
    return canonicalValue(setting, { [setting.field]: value }) === canonicalValue(setting, run);
  } catch (error) {
    if (error instanceof UsageError) return false;
    throw error;
  }
}

function hasSamples(store: Reader, { comparisons }: Compared): boolean {
  const sql = `SELECT 1 FROM runs JOIN experiments AS e ON e.id = experiment_id JOIN traces ON traces.id = trace_id
    WHERE setup ${IN_LIST} AND json_extract(rules, '$.sample') < 1 LIMIT 1`;
  return select(store, sql, JSON.stringify(comparisons.map(({ setup }) => setup))).length > 0;
}

/** @internal */
export function compareStored(
  store: Reader,
  { by, baseline, experiment, label }: CompareOptions,
): Compared {
  const names = ['policy', ...SETUP_SETTINGS.map(settingName)];
  const wanted = by === undefined ? names : [oneOf('setting', by, names)];
  const ids = experiment === undefined ? null : JSON.stringify(experimentIds(store, experiment));
  const rows = selectRuns(
    store,
    `command <> 'table4' AND coalesce(label = ?, ? IS NULL) AND (? IS NULL OR id ${IN_LIST})`,
    ...[label ?? null, label ?? null, ids, ids],
  ).filter(({ isSide }) => !isSide);
  if (rows.length === 0)
    throw new DataError(
      'No stored replay matches, and the runs of a Table 4 are never compared. coopcache runs lists what is stored.',
    );
  for (const name of wanted) {
    const setting = SETUP_SETTINGS.find((each) => settingName(each) === name);
    const compared = setting
      ? bySetting(store, rows, setting, baseline)
      : byPolicy(store, rows, baseline);
    if (compared.comparisons.length > 0)
      return { ...compared, hasSamples: hasSamples(store, compared) };
  }
  if (by !== undefined && by !== 'policy') {
    const among = baseline === undefined ? '' : `, with ${quote(baseline)} as one of its values`;
    throw new DataError(
      `No two stored runs differ only in ${by}${among}. coopcache runs lists what is stored.`,
    );
  }
  if (baseline !== undefined && !rows.some((run) => isPolicy(run, baseline)))
    throw unknownName('baseline', baseline, distinct(rows.map(({ policy }) => policy)));
  throw new DataError(
    'No two stored policies share a log, a set-up, a seed and a delay. Replay with several, as in --policy icp,carp.',
  );
}
