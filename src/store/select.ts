// What the readers of stored results share.
import { DataError } from '../support/errors.js';
import { expandList, type ListOption } from '../support/lists.js';
import { someOf, toCamelCase } from '../support/text.js';
import { parseWhole } from '../support/units.js';
import type { Store } from './store.js';
import type { Value } from './types.js';

/** For a list that is bound as JSON, which has no limit on its length. */
export const IN_LIST = 'IN (SELECT value FROM json_each(?))';

/** Rows as objects, with the columns' names in camel case. */
export function select<T>(store: Store, sql: string, ...parameters: Value[]): T[] {
  store.checkReadable();
  const { columns, rows } = store.query(sql, ...parameters);
  const keys = columns.map(toCamelCase);
  return rows.map((row) => Object.fromEntries(keys.map((key, i) => [key, row[i]])) as T);
}

/** The ids that `--experiment` lists, all of which must be stored. */
export function experimentIds(store: Store, list: ListOption): number[] {
  const ids = expandList('--experiment', list).map((id) =>
    parseWhole('--experiment', id, 1, 2 ** 31),
  );
  const known = new Set(
    select<{ id: number }>(store, 'SELECT id FROM experiments').map(({ id }) => id),
  );
  const missing = ids.filter((id) => !known.has(id));
  if (missing.length === 0) return ids;
  throw new DataError(
    `The database has no experiment ${someOf(missing)}. "coopcache runs" lists what it has.`,
  );
}

export interface Revised {
  runId: number;
  setup: string;
  policyName: string;
  /** Of a user's policy. */
  revision: string | null;
}

/** Without the runs of a user's policy from before its latest edit, in each set-up. */
export function ofLatestRevisions<T extends Revised>(runs: readonly T[]): T[] {
  const keyOf = ({ setup, policyName }: T): string => `${setup} ${policyName}`;
  const inOrder = runs.toSorted((a, b) => a.runId - b.runId);
  const latest = new Map(inOrder.map((run) => [keyOf(run), run.revision]));
  return runs.filter((run) => run.revision === latest.get(keyOf(run)));
}
