import { TIE } from '../../support/statistics.js';
import { VERSION_1 } from './version-1.js';

const SETTINGS = [
  'proxy TEXT',
  'memory_bytes INTEGER',
  'inactive_ms INTEGER',
  'cache_valid_ms INTEGER',
  'cache_lock TEXT',
  'default_ttl_ms INTEGER',
  'grace_ms INTEGER',
  'admit TEXT',
];
const HTTP_COUNTS = [
  'revalidated_requests',
  'uncacheable_requests',
  'http_origin_requests',
  'http_origin_bytes',
].map((name) => `${name} INTEGER`);
const RULES_AND_BOUND = [
  'rule_revision TEXT',
  'bound_latency REAL',
  'bound_hit_ratio REAL',
  'bound_byte_hit_ratio REAL',
];
const GAPS = [
  't.latency - c.bound_latency AS latency_gap',
  'c.bound_hit_ratio - 1.0 * (c.local_requests + c.peer_requests) / (c.local_requests + c.peer_requests + c.origin_requests) AS hit_ratio_gap',
  'c.bound_byte_hit_ratio - 1.0 * (c.local_bytes + c.peer_bytes) / (c.local_bytes + c.peer_bytes + c.origin_bytes) AS byte_hit_ratio_gap',
];

const addTo = (table: string, columns: string[]): string =>
  columns.map((column) => `ALTER TABLE ${table} ADD ${column};`).join('\n');
const namesIn = (table: string, columns: string[]): string[] =>
  columns.map((column) => `${table}.${column.split(' ')[0]}`);

/** A view of schema 1 again, with more columns at its end. */
function widened(view: string, columns: string[]): string {
  const [before] = new RegExp(`CREATE VIEW ${view} AS\\n[^;]*;`).exec(VERSION_1) as string[];
  return `DROP VIEW ${view};\n${before.replace('\nFROM', `,\n  ${columns.join(', ')}\nFROM`)}`;
}

/**
 * The rows of a query on runs, with three more columns. `policy_key` is equal for every way to write
 * a policy, and `spelling` is the first of those ways in the set-up. `is_current` is 0 for a user's
 * policy or rule that these rows also have in a later revision.
 */
export const withCurrent = (runs: string): string => `
  SELECT *, policy_name || parameters AS policy_key,
    first_value(policy) OVER (PARTITION BY setup, policy_name, parameters ORDER BY run_id) AS spelling,
    revision IS first_value(revision) OVER (PARTITION BY setup, policy_name ORDER BY run_id DESC)
      AND rule_revision IS first_value(rule_revision) OVER (PARTITION BY setup ORDER BY run_id DESC)
      AS is_current
  FROM (${runs})`;

/** Advice from before schema 2 has no verdict, and its side runs keep the ranks that they had. */
const RANKED = `
  SELECT * FROM results
  WHERE command <> 'table4' AND NOT (
    side AND experiment_id IN (SELECT experiment_id FROM advice_verdicts)
    AND run_id NOT IN (SELECT run_id FROM reused_runs)
  )`;

/** The latest run of each policy, set-up, delay and seed. */
const LATEST = `
  SELECT max(run_id) AS run_id, setup, delay, peer_delay, spelling AS policy, policy_key, seed,
    latency, hit_ratio, byte_hit_ratio,
    iif(advice_rank IS NULL, NULL, experiment_id) AS advice_id, advice_rank
  FROM (${withCurrent(RANKED)})
  WHERE is_current
  GROUP BY setup, peer_delay, policy_key, seed`;

/** The means of `latest` over its seeds, with the newest run. */
const MEANS = `
  SELECT max(run_id) AS run_id, setup, delay, peer_delay, policy, policy_key, count(*) AS seeds,
    seed_list, avg(latency) AS latency, avg(hit_ratio) AS hit_ratio,
    avg(byte_hit_ratio) AS byte_hit_ratio
  FROM (
    SELECT *, group_concat(seed) OVER (
      PARTITION BY setup, policy_key, peer_delay ORDER BY seed
      ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING
    ) AS seed_list
    FROM latest
  )
  GROUP BY setup, peer_delay, policy_key`;

const SLOWER = `avg(a.latency - b.latency) > ${TIE}`;

/** What both rankings show of the means `m`, once `DESCRIPTION` is joined. */
const RANKING_COLUMNS = `
  m.setup, traces.name AS trace, r.caches, r.size, r.evict, m.delay, m.peer_delay, m.policy,
  1 + ifnull(times, 0) AS rank, m.seeds, m.seed_list, m.latency, m.hit_ratio, m.byte_hit_ratio,
  r.capacity_bytes, r.assign, r.warmup, r.charge_detours, r.storage, r.max_object_bytes, r.ttl_ms,
  r.changes, ${namesIn('r', SETTINGS).join(', ')}, e.label, r.experiment_id`;

const DESCRIPTION = `
JOIN runs AS r ON r.id = m.run_id
JOIN experiments AS e ON e.id = r.experiment_id
JOIN traces ON traces.id = e.trace_id`;

export const VERSION_2 = `
${addTo('runs', [...SETTINGS, ...HTTP_COUNTS, ...RULES_AND_BOUND])}
${addTo('run_caches', HTTP_COUNTS)}
ALTER TABLE runs ADD side INTEGER NOT NULL DEFAULT 0 CHECK (side IN (0, 1));
ALTER TABLE runs ADD advice_rank INTEGER;
ALTER TABLE runs ADD by_object INTEGER;
UPDATE runs SET side = 1
WHERE experiment_id IN (SELECT id FROM experiments WHERE command = 'advise') AND (
  policy_name = 'two-exit' OR
  size <> (SELECT size FROM runs AS first WHERE experiment_id = runs.experiment_id ORDER BY id)
);

ALTER TABLE searches ADD refresh TEXT NOT NULL DEFAULT 'none';
${widened('table4', ['(SELECT refresh FROM searches WHERE experiment_id = r.experiment_id) AS refresh'])}

CREATE TABLE run_objects (
  run_id INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
  rank INTEGER NOT NULL,
  size_bytes INTEGER NOT NULL,
  local_requests INTEGER NOT NULL,
  peer_requests INTEGER NOT NULL,
  origin_requests INTEGER NOT NULL,
  PRIMARY KEY (run_id, rank)
) STRICT, WITHOUT ROWID;

CREATE VIEW object_results AS
SELECT run_id, policy, evict, size, seed, rank, size_bytes,
  o.local_requests + o.peer_requests + o.origin_requests AS requests,
  o.local_requests, o.peer_requests, o.origin_requests,
  1.0 * (o.local_requests + o.peer_requests)
    / (o.local_requests + o.peer_requests + o.origin_requests) AS hit_ratio
FROM run_objects AS o JOIN runs ON runs.id = run_id;

CREATE TABLE warnings (
  experiment_id INTEGER NOT NULL REFERENCES experiments ON DELETE CASCADE,
  message TEXT NOT NULL,
  UNIQUE (experiment_id, message)
) STRICT;

CREATE TABLE advice_verdicts (
  experiment_id INTEGER PRIMARY KEY REFERENCES experiments ON DELETE CASCADE,
  verdict TEXT NOT NULL,
  policy TEXT NOT NULL,
  proxy TEXT NOT NULL,
  caches INTEGER NOT NULL,
  size TEXT NOT NULL,
  size_bytes INTEGER NOT NULL,
  peer_delay TEXT NOT NULL,
  latency REAL NOT NULL,
  mean_ms REAL,
  gain REAL,
  gain_low REAL,
  gain_high REAL,
  one_cache_latency REAL NOT NULL,
  summary TEXT NOT NULL,
  config TEXT NOT NULL,
  findings TEXT NOT NULL CHECK (json_valid(findings))
) STRICT;

CREATE VIEW advice AS
SELECT experiment_id, e.label, traces.name AS trace, verdict, policy, proxy, caches, size, size_bytes,
  peer_delay, latency, mean_ms, gain, gain_low, gain_high, one_cache_latency, summary, config
FROM advice_verdicts
JOIN experiments AS e ON e.id = experiment_id
JOIN traces ON traces.id = e.trace_id;

${widened('results', [...namesIn('c', [...SETTINGS, ...HTTP_COUNTS, 'side', 'advice_rank', ...RULES_AND_BOUND]), ...GAPS])}
${widened('cache_results', namesIn('c', HTTP_COUNTS))}

DROP VIEW ranking;
CREATE VIEW ranking AS
WITH latest AS MATERIALIZED (${LATEST}
), losses AS MATERIALIZED (
  SELECT setup, peer_delay, policy_key, count(*) AS times FROM (
    SELECT a.setup, a.peer_delay, a.policy_key
    FROM latest AS a JOIN latest AS b USING (setup, peer_delay, seed)
    GROUP BY a.setup, a.peer_delay, a.policy_key, b.policy_key
    -- Between set-ups that advice ranked, the newest advice's order holds. The low bit carries it.
    HAVING iif(min(ifnull(a.advice_id = b.advice_id, 0)),
      max(2 * a.advice_id + (a.advice_rank > b.advice_rank)) % 2,
      ${SLOWER})
  )
  GROUP BY setup, peer_delay, policy_key
)
SELECT ${RANKING_COLUMNS}
FROM (${MEANS}) AS m
LEFT JOIN losses USING (setup, peer_delay, policy_key)${DESCRIPTION}
ORDER BY m.setup, m.peer_delay, m.policy;

CREATE TABLE setup_settings (
  setup TEXT NOT NULL,
  setting TEXT NOT NULL,
  value TEXT,
  others TEXT NOT NULL,
  PRIMARY KEY (setup, setting)
) STRICT, WITHOUT ROWID;
CREATE INDEX setups_by_others ON setup_settings (setting, others);

CREATE VIEW setting_ranking AS
WITH latest AS MATERIALIZED (${LATEST}
), pairs AS MATERIALIZED (
  SELECT own.setting, a.setup, a.peer_delay, a.policy_key, ${SLOWER} AS slower
  FROM latest AS a
  JOIN setup_settings AS own USING (setup)
  JOIN setup_settings AS other
    ON (other.setting, other.others) = (own.setting, own.others) AND other.setup <> own.setup
  JOIN latest AS b
    ON (b.setup, b.peer_delay, b.policy_key, b.seed) = (other.setup, a.peer_delay, a.policy_key, a.seed)
  GROUP BY own.setting, a.setup, a.peer_delay, a.policy_key, b.setup
)
SELECT setting, value, others, ${RANKING_COLUMNS}
FROM (${MEANS}) AS m
JOIN (
  SELECT setting, setup, peer_delay, policy_key, sum(slower) AS times FROM pairs
  GROUP BY setting, setup, peer_delay, policy_key
) USING (setup, peer_delay, policy_key)
JOIN setup_settings USING (setup, setting)${DESCRIPTION}
ORDER BY setting, others, m.peer_delay, m.policy, rank;
`;
