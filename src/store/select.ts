// What the readers of stored results share.
import type { RunSettings } from '../run/settings/record.js';
import { DataError } from '../support/errors.js';
import { expandList, type ListOption } from '../support/lists.js';
import { someOf, toCamelCase } from '../support/text.js';
import { parseWhole } from '../support/units.js';
import { SETTING_COLUMNS, settingsOfRow } from './rows.js';
import { withCurrent } from './schema/version-2.js';
import type { Reader, Value } from './types.js';

/** For a list that is bound as JSON, which has no limit on its length. */
export const IN_LIST = 'IN (SELECT value FROM json_each(?))';

/** Rows as objects, with the columns' names in camel case. */
export function select<T>(store: Reader, sql: string, ...parameters: Value[]): T[] {
  store.checkReadable();
  const { columns, rows } = store.query(sql, ...parameters);
  const keys = columns.map(toCamelCase);
  return rows.map((row) => Object.fromEntries(keys.map((key, i) => [key, row[i]])) as T);
}

/** The ids that `--experiment` lists, all of which must be stored. */
export function experimentIds(store: Reader, list: ListOption): number[] {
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

/** One run at one delay. */
export interface StoredRun extends RunSettings {
  runId: number;
  /** An experiment that made it or reused it. */
  experimentId: number;
  setup: string;
  policyName: string;
  /** Equal for every way to write the policy. */
  policyKey: string;
  /** The first of those ways in the set-up. */
  spelling: string;
  /** 0 for a user's policy or rule that the selection also has in a later revision. */
  isCurrent: number;
  /** 1 for a run that only informed a piece of advice. */
  isSide: number;
  capacityBytes: number;
  peerDelay: string;
  delay: number | null;
  peerRttMs: number | null;
  hasMatrix: number;
  latency: number;
  latencyBase: number | null;
  latencyPerDelay: number | null;
  latencyPerMs: number | null;
  ceilingLatency: number;
  /** Null without `--bound`. */
  boundLatency: number | null;
  /** Null where the policy, or the eviction and admission rules, are built in. */
  revision: string | null;
  ruleRevision: string | null;
  detours: number;
  evictions: number;
  storedBytes: number;
  localRequests: number;
  peerRequests: number;
  originRequests: number;
  localBytes: number;
  peerBytes: number;
  originBytes: number;
  /** Null without a proxy. */
  revalidatedRequests: number | null;
  uncacheableRequests: number | null;
  httpOriginRequests: number | null;
  httpOriginBytes: number | null;
}

/** The runs of the experiments that meet a condition on the table `experiments`, oldest first. */
export function selectRuns(store: Reader, condition: string, ...parameters: Value[]): StoredRun[] {
  const runs = `
    SELECT run_id, run_delays.rowid AS place, e.experiment_id, setup, policy_name, parameters, revision,
      ${SETTING_COLUMNS}, side AND NOT reused AS is_side, capacity_bytes, peer_delay, delay, peer_rtt_ms,
      delay_matrix IS NOT NULL AS has_matrix, latency, latency_base, latency_per_delay, latency_per_ms,
      rule_revision, bound_latency, ceiling_latency, detours, evictions, stored_bytes, local_requests, peer_requests, origin_requests,
      local_bytes, peer_bytes, origin_bytes,
      revalidated_requests, uncacheable_requests, http_origin_requests, http_origin_bytes
    FROM experiment_runs AS e JOIN run_delays USING (run_id, peer_delay) JOIN runs ON runs.id = run_id
    WHERE latency IS NOT NULL AND e.experiment_id IN (SELECT id FROM experiments WHERE ${condition})`;
  return select<StoredRun>(store, `${withCurrent(runs)} ORDER BY run_id, place`, ...parameters).map(
    (row) => Object.assign(row, settingsOfRow(row)),
  );
}
