import type { Command } from 'commander';
import { addDatabaseOption, queryDatabase } from './database.js';
import { addExample } from './options.js';
import { addOutputOptions, type OutputFlags, printRows } from './output.js';

const EVERY_RUN = `
  SELECT runs.id AS run_id, experiment_id, command, label, created_at, name AS trace, sha256 AS trace_sha256,
    policy, evict, storage, caches, size, assign, warmup, seed, max_object_bytes, ttl_ms, changes,
    charge_detours, version
  FROM runs
  JOIN experiments ON experiments.id = experiment_id
  JOIN traces ON traces.id = trace_id
  ORDER BY runs.id`;

/** For reading: a Table 4 or a piece of advice is one line, where the database has many runs. */
const OVERVIEW = `
  SELECT experiment_id AS experiment, strftime('%Y-%m-%d %H:%M', created_at, 'localtime') AS time, trace,
    iif(command IN ('table4', 'advise'), command, policy) AS policy,
    caches || ' of ' || (SELECT size FROM runs WHERE experiment_id = each.experiment_id
      AND (command = 'advise' OR id = run_id) ORDER BY id) AS caches,
    concat_ws(', ', nullif(evict, 'lru'), nullif(storage, 'bytes'), nullif(assign, 'random'),
      iif(min(seed) = max(seed), 'seed ' || nullif(seed, 1), 'seeds ' || min(seed) || '-' || max(seed)),
      'warm-up ' || nullif(warmup, '0'), 'max object ' || max_object_bytes,
      iif(ttl_ms, format('ttl %gs', ttl_ms / 1000), NULL), changes, iif(charge_detours, 'detours charged', NULL),
      'label ' || label) AS other
  FROM (${EVERY_RUN}) AS each
  GROUP BY experiment_id, iif(command IN ('table4', 'advise'), 0, run_id)
  ORDER BY min(run_id)`;

async function run(options: OutputFlags & { db: string }): Promise<void> {
  await printRows(
    options,
    await queryDatabase(options.db, options.json || options.csv ? EVERY_RUN : OVERVIEW),
  );
}

export function define(command: Command): void {
  addExample(addOutputOptions(addDatabaseOption(command)), '--db coopcache.db').action(run);
}
