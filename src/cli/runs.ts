import type { Command } from 'commander';
import { addDatabaseOption } from './database.js';
import { addExample } from './options.js';
import { addOutputOptions, type OutputFlags } from './output.js';
import { printQuery } from './rows.js';

const EVERY_RUN = `
  SELECT runs.id AS run_id, experiment_id, command, label, created_at, name AS trace, sha256 AS trace_sha256,
    policy, evict, storage, caches, size, assign, warmup, seed, max_object_bytes, ttl_ms, changes,
    charge_detours, version
  FROM runs
  JOIN experiments ON experiments.id = experiment_id
  JOIN traces ON traces.id = trace_id
  ORDER BY runs.id`;

/**
 * For reading: a line for each run. A Table 4, a piece of advice, a curve and all that a sweep reused
 * are one line each.
 */
const OVERVIEW = `
  WITH lines AS (
    SELECT experiment_id, min(run_id) AS run_id,
      iif(command IN ('table4', 'advise'), command, policy) AS policy,
      caches || ' of ' || (SELECT size FROM runs WHERE experiment_id = each.experiment_id
        AND (command = 'advise' OR id = run_id) ORDER BY id) AS caches,
      concat_ws(', ', nullif(evict, 'lru'), nullif(storage, 'bytes'), nullif(assign, 'random'),
        iif(min(seed) = max(seed), 'seed ' || nullif(seed, 1), 'seeds ' || min(seed) || '-' || max(seed)),
        'warm-up ' || nullif(warmup, '0'), 'max object ' || max_object_bytes,
        iif(ttl_ms, format('ttl %gs', ttl_ms / 1000), NULL), changes,
        iif(charge_detours, 'detours charged', NULL)) AS other
    FROM (${EVERY_RUN}) AS each
    GROUP BY experiment_id, iif(command IN ('table4', 'advise'), 0, run_id)
    UNION ALL
    SELECT experiment_id, 0, 'curve', '1', '' FROM curve GROUP BY experiment_id
    UNION ALL
    SELECT experiment_id, 0, 'reused', '',
      count(DISTINCT run_id) || iif(count(DISTINCT run_id) = 1, ' earlier run', ' earlier runs')
    FROM reused_runs GROUP BY experiment_id
  )
  SELECT e.id AS experiment, strftime('%Y-%m-%d %H:%M', created_at, 'localtime') AS time, name AS trace,
    policy, caches, concat_ws(', ', nullif(other, ''), 'label ' || label) AS other
  FROM lines JOIN experiments AS e ON e.id = experiment_id JOIN traces ON traces.id = trace_id
  ORDER BY e.id, run_id`;

async function run(options: OutputFlags & { db: string }): Promise<void> {
  await printQuery(options, { sql: options.json || options.csv ? EVERY_RUN : OVERVIEW });
}

export function define(command: Command): void {
  addExample(addOutputOptions(addDatabaseOption(command)), '--db coopcache.db').action(run);
}
