// Schema 1, as released. It is never edited.

const COUNTS = `
  local_requests INTEGER NOT NULL,
  peer_requests INTEGER NOT NULL,
  origin_requests INTEGER NOT NULL,
  local_bytes INTEGER NOT NULL,
  peer_bytes INTEGER NOT NULL,
  origin_bytes INTEGER NOT NULL,
  local_origin_ms INTEGER NOT NULL,
  peer_origin_ms INTEGER NOT NULL,
  origin_origin_ms INTEGER NOT NULL,
  detours INTEGER NOT NULL,
  evictions INTEGER NOT NULL,
  stored_bytes INTEGER NOT NULL,
  duplicate_share REAL NOT NULL,
  query_messages INTEGER NOT NULL,
  fetch_messages INTEGER NOT NULL,
  update_messages INTEGER NOT NULL,
  query_bytes INTEGER NOT NULL,
  fetch_bytes INTEGER NOT NULL,
  update_bytes INTEGER NOT NULL,
  false_hits INTEGER NOT NULL,
  false_misses INTEGER NOT NULL,
  load_requests INTEGER NOT NULL,
  load_queries INTEGER NOT NULL,
  load_bytes INTEGER NOT NULL`;

const TIMES = `
  latency REAL,
  mean_ms REAL,
  p50_ms REAL,
  p95_ms REAL,
  p99_ms REAL`;

/** The views' outcomes, from a table of counts `c`. */
const OUTCOMES = `
  c.local_requests + c.peer_requests + c.origin_requests AS requests,
  c.local_requests, c.peer_requests, c.origin_requests,
  c.local_bytes + c.peer_bytes + c.origin_bytes AS bytes,
  c.local_bytes, c.peer_bytes, c.origin_bytes,
  1.0 * (c.local_requests + c.peer_requests)
    / (c.local_requests + c.peer_requests + c.origin_requests) AS hit_ratio,
  1.0 * (c.local_bytes + c.peer_bytes)
    / (c.local_bytes + c.peer_bytes + c.origin_bytes) AS byte_hit_ratio`;

/** All their metrics, with a table of times `t`. */
const METRICS = `${OUTCOMES},
  t.mean_ms, t.p50_ms, t.p95_ms, t.p99_ms,
  c.detours, c.evictions, c.stored_bytes, c.duplicate_share,
  c.query_messages + c.fetch_messages + c.update_messages AS messages,
  c.query_messages, c.fetch_messages, c.update_messages,
  c.query_bytes, c.fetch_bytes, c.update_bytes, c.false_hits, c.false_misses,
  c.load_requests, c.load_queries, c.load_bytes`;

export const VERSION_1 = `
CREATE TABLE traces (
  id INTEGER PRIMARY KEY,
  sha256 TEXT NOT NULL,
  name TEXT NOT NULL,
  files TEXT NOT NULL CHECK (json_valid(files)),
  rules TEXT NOT NULL CHECK (json_valid(rules)),
  lines INTEGER NOT NULL,
  requests INTEGER NOT NULL,
  objects INTEGER NOT NULL,
  clients INTEGER NOT NULL,
  malformed INTEGER NOT NULL,
  skipped TEXT NOT NULL CHECK (json_valid(skipped)),
  UNIQUE (sha256, files, rules, skipped, requests, objects)
) STRICT;

CREATE TABLE experiments (
  id INTEGER PRIMARY KEY,
  trace_id INTEGER NOT NULL REFERENCES traces ON DELETE CASCADE,
  command TEXT NOT NULL,
  version TEXT NOT NULL,
  created_at TEXT NOT NULL,
  label TEXT,
  fingerprint TEXT
) STRICT;
CREATE INDEX experiments_by_fingerprint ON experiments (fingerprint);
CREATE INDEX experiments_by_trace ON experiments (trace_id);

CREATE TABLE runs (
  id INTEGER PRIMARY KEY,
  experiment_id INTEGER NOT NULL REFERENCES experiments ON DELETE CASCADE,
  policy TEXT NOT NULL,
  policy_name TEXT NOT NULL,
  parameters TEXT NOT NULL CHECK (json_valid(parameters)),
  revision TEXT,
  evict TEXT NOT NULL,
  storage TEXT NOT NULL,
  max_object_bytes INTEGER,
  ttl_ms REAL,
  changes TEXT,
  interval TEXT,
  setup TEXT NOT NULL,
  fingerprint TEXT NOT NULL,
  latency_base REAL,
  latency_per_delay REAL,
  latency_per_ms REAL,
  delay_matrix TEXT CHECK (delay_matrix IS NULL OR json_valid(delay_matrix)),
  caches INTEGER NOT NULL,
  size TEXT NOT NULL,
  capacity_bytes INTEGER NOT NULL,
  assign TEXT NOT NULL,
  assign_sha256 TEXT,
  warmup TEXT NOT NULL,
  seed INTEGER NOT NULL,
  charge_detours INTEGER NOT NULL CHECK (charge_detours IN (0, 1)),
  ceiling_latency REAL NOT NULL,
  ceiling_hit_ratio REAL NOT NULL,
  ceiling_byte_hit_ratio REAL NOT NULL,${COUNTS}
) STRICT;
CREATE INDEX runs_by_experiment ON runs (experiment_id);
CREATE INDEX runs_by_fingerprint ON runs (fingerprint);
CREATE INDEX runs_by_setup ON runs (setup, policy_name);

CREATE TABLE run_delays (
  run_id INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
  peer_delay TEXT NOT NULL,
  delay REAL,
  peer_rtt_ms REAL,${TIMES},
  PRIMARY KEY (run_id, peer_delay),
  UNIQUE (run_id, delay)
) STRICT;

CREATE TABLE reused_runs (
  experiment_id INTEGER NOT NULL REFERENCES experiments ON DELETE CASCADE,
  run_id INTEGER NOT NULL,
  peer_delay TEXT NOT NULL,
  PRIMARY KEY (experiment_id, run_id, peer_delay),
  FOREIGN KEY (run_id, peer_delay) REFERENCES run_delays ON DELETE CASCADE
) STRICT, WITHOUT ROWID;
CREATE INDEX reuses_by_run ON reused_runs (run_id, peer_delay);

CREATE TABLE run_caches (
  run_id INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
  cache INTEGER NOT NULL,
  level INTEGER NOT NULL,
  evict TEXT NOT NULL,
  capacity_bytes INTEGER NOT NULL,
  warmup_requests INTEGER NOT NULL,${COUNTS},
  PRIMARY KEY (run_id, cache)
) STRICT;

CREATE TABLE run_cache_delays (
  run_id INTEGER NOT NULL,
  cache INTEGER NOT NULL,
  peer_delay TEXT NOT NULL,${TIMES},
  latency_alone REAL,
  PRIMARY KEY (run_id, cache, peer_delay),
  FOREIGN KEY (run_id, cache) REFERENCES run_caches ON DELETE CASCADE,
  FOREIGN KEY (run_id, peer_delay) REFERENCES run_delays ON DELETE CASCADE
) STRICT;

CREATE TABLE run_levels (
  run_id INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
  level INTEGER NOT NULL,
  caches INTEGER NOT NULL,
  hits INTEGER NOT NULL,
  hit_bytes INTEGER NOT NULL,
  PRIMARY KEY (run_id, level)
) STRICT;

CREATE TABLE run_intervals (
  run_id INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
  seconds REAL NOT NULL,
  local_requests INTEGER NOT NULL,
  peer_requests INTEGER NOT NULL,
  origin_requests INTEGER NOT NULL,
  local_bytes INTEGER NOT NULL,
  peer_bytes INTEGER NOT NULL,
  origin_bytes INTEGER NOT NULL,
  PRIMARY KEY (run_id, seconds)
) STRICT;

CREATE TABLE run_details (
  run_id INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
  cache INTEGER,
  name TEXT NOT NULL,
  value REAL NOT NULL,
  UNIQUE (run_id, cache, name)
) STRICT;

CREATE TABLE run_series (
  run_id INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
  name TEXT NOT NULL,
  cache INTEGER NOT NULL,
  request INTEGER NOT NULL,
  seconds REAL,
  value REAL NOT NULL
) STRICT;
CREATE INDEX series_by_run ON run_series (run_id);

CREATE TABLE searches (
  experiment_id INTEGER PRIMARY KEY REFERENCES experiments ON DELETE CASCADE,
  method TEXT NOT NULL,
  step REAL NOT NULL,
  starts INTEGER NOT NULL,
  replays INTEGER NOT NULL,
  space REAL NOT NULL,
  strategic_substitutes REAL
) STRICT;

CREATE TABLE search_rows (
  experiment_id INTEGER NOT NULL REFERENCES searches ON DELETE CASCADE,
  delay REAL NOT NULL,
  regret REAL NOT NULL,
  equilibria TEXT NOT NULL CHECK (json_valid(equilibria)),
  cycles INTEGER NOT NULL,
  price_of_anarchy REAL NOT NULL,
  strategic_substitutes REAL,
  PRIMARY KEY (experiment_id, delay)
) STRICT;

CREATE TABLE search_cells (
  experiment_id INTEGER NOT NULL,
  delay REAL NOT NULL,
  cell TEXT NOT NULL CHECK (cell IN ('zero', 'unmonitored', 'equilibrium', 'min', 'max')),
  run_id INTEGER NOT NULL,
  PRIMARY KEY (experiment_id, delay, cell),
  FOREIGN KEY (experiment_id, delay) REFERENCES search_rows ON DELETE CASCADE,
  FOREIGN KEY (run_id, delay) REFERENCES run_delays (run_id, delay) ON DELETE CASCADE
) STRICT;

CREATE TABLE search_points (
  experiment_id INTEGER NOT NULL REFERENCES searches ON DELETE CASCADE,
  dup TEXT NOT NULL,
  duplication REAL NOT NULL,
  origin_share REAL NOT NULL,
  peer_share REAL NOT NULL,
  PRIMARY KEY (experiment_id, dup)
) STRICT, WITHOUT ROWID;

CREATE TABLE search_responses (
  experiment_id INTEGER NOT NULL,
  delay REAL NOT NULL,
  cache INTEGER NOT NULL,
  others REAL NOT NULL,
  response REAL NOT NULL,
  PRIMARY KEY (experiment_id, delay, cache, others, response),
  FOREIGN KEY (experiment_id, delay) REFERENCES search_rows ON DELETE CASCADE
) STRICT, WITHOUT ROWID;

CREATE TABLE curve_points (
  experiment_id INTEGER NOT NULL REFERENCES experiments ON DELETE CASCADE,
  size_bytes INTEGER NOT NULL,
  hit_ratio REAL NOT NULL,
  byte_hit_ratio REAL NOT NULL,
  exact INTEGER NOT NULL CHECK (exact IN (0, 1)),
  max_object_bytes INTEGER
) STRICT;
CREATE INDEX curve_points_by_experiment ON curve_points (experiment_id);

CREATE TABLE model_checks (
  id INTEGER PRIMARY KEY,
  created_at TEXT NOT NULL,
  version TEXT NOT NULL,
  model TEXT NOT NULL,
  parameters TEXT NOT NULL CHECK (json_valid(parameters)),
  quantity TEXT NOT NULL,
  predicted REAL NOT NULL,
  replayed REAL NOT NULL
) STRICT;

CREATE TABLE checkpoints (
  id INTEGER PRIMARY KEY,
  fingerprint TEXT NOT NULL,
  kind TEXT NOT NULL CHECK (kind IN ('vectors', 'frontier')),
  replays INTEGER NOT NULL,
  saved_at TEXT NOT NULL,
  sha256 TEXT NOT NULL,
  data BLOB NOT NULL
) STRICT;
CREATE INDEX checkpoints_by_fingerprint ON checkpoints (fingerprint);
CREATE UNIQUE INDEX one_frontier ON checkpoints (fingerprint) WHERE kind = 'frontier';

CREATE TABLE failures (
  step TEXT NOT NULL,
  run TEXT NOT NULL,
  label TEXT NOT NULL,
  command TEXT NOT NULL,
  trace TEXT NOT NULL,
  message TEXT NOT NULL,
  version TEXT NOT NULL,
  created_at TEXT NOT NULL,
  PRIMARY KEY (step, run)
) STRICT;

CREATE VIEW results AS
SELECT
  c.id AS run_id, c.policy, t.delay, t.latency,${METRICS},
  c.ceiling_latency, c.ceiling_hit_ratio, c.ceiling_byte_hit_ratio,
  c.policy_name, c.parameters, c.revision, c.evict, c.storage, c.caches, c.size, c.capacity_bytes,
  c.assign, c.warmup, c.seed, c.charge_detours,
  t.peer_delay, t.peer_rtt_ms, c.max_object_bytes, c.ttl_ms, c.changes, c.interval,
  c.setup, c.latency_base, c.latency_per_delay, c.latency_per_ms,
  e.id AS experiment_id, e.command, e.version, e.created_at, e.label,
  e.trace_id, traces.name AS trace, traces.sha256 AS trace_sha256
FROM runs AS c
JOIN run_delays AS t ON t.run_id = c.id
JOIN experiments AS e ON e.id = c.experiment_id
JOIN traces ON traces.id = e.trace_id;

CREATE VIEW experiment_runs AS
SELECT e.id AS experiment_id, e.label, run_id, peer_delay, 0 AS reused
FROM experiments AS e
JOIN runs ON runs.experiment_id = e.id
JOIN run_delays ON run_id = runs.id
UNION ALL
SELECT e.id, e.label, run_id, peer_delay, 1
FROM experiments AS e
JOIN reused_runs ON experiment_id = e.id;

CREATE VIEW cache_results AS
SELECT
  c.run_id, runs.policy, d.delay, c.cache, t.latency,${METRICS},
  c.capacity_bytes, c.warmup_requests, c.level, c.evict, d.peer_delay, d.peer_rtt_ms,
  t.latency_alone, t.latency / t.latency_alone AS cost_ratio,
  ifnull(t.latency > t.latency_alone, 0) AS mistreated
FROM run_caches AS c
JOIN run_cache_delays AS t USING (run_id, cache)
JOIN run_delays AS d USING (run_id, peer_delay)
JOIN runs ON runs.id = c.run_id;

CREATE VIEW ranking AS
WITH latest AS MATERIALIZED (
  SELECT max(run_id), setup, trace, caches, size, evict, delay, peer_delay, policy, seed,
    latency, hit_ratio, byte_hit_ratio
  FROM (
    SELECT *,
      first_value(revision) OVER (PARTITION BY setup, policy_name ORDER BY run_id DESC) AS newest
    FROM results WHERE command <> 'table4'
  )
  WHERE revision IS newest
  GROUP BY setup, peer_delay, policy, seed
), losses AS MATERIALIZED (
  SELECT setup, peer_delay, policy, count(*) AS times FROM (
    SELECT a.setup, a.peer_delay, a.policy
    FROM latest AS a JOIN latest AS b USING (setup, peer_delay, seed)
    GROUP BY a.setup, a.peer_delay, a.policy, b.policy
    HAVING sum(b.latency) < sum(a.latency)
  )
  GROUP BY setup, peer_delay, policy
)
SELECT setup, trace, caches, size, evict, delay, peer_delay, policy,
  1 + ifnull(times, 0) AS rank,
  count(*) AS seeds, seed_list, avg(latency) AS latency,
  avg(hit_ratio) AS hit_ratio, avg(byte_hit_ratio) AS byte_hit_ratio
FROM (
  SELECT *, group_concat(seed) OVER (
    PARTITION BY setup, policy, peer_delay ORDER BY seed
    ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING
  ) AS seed_list
  FROM latest
)
LEFT JOIN losses USING (setup, peer_delay, policy)
GROUP BY setup, peer_delay, policy;

CREATE VIEW fairness AS
SELECT
  run_id, policy, delay, peer_delay,
  min(latency) AS best_latency, max(latency) AS worst_latency,
  ifnull(sum(latency) * sum(latency) / (count(latency) * sum(latency * latency)), 1) AS jain_index,
  max(cost_ratio) AS worst_cost_ratio, sum(mistreated) AS mistreated
FROM cache_results
GROUP BY run_id, peer_delay;

CREATE VIEW levels AS
SELECT
  l.run_id, r.policy, l.level, l.caches, l.hits, l.hit_bytes,
  1.0 * l.hits / (r.local_requests + r.peer_requests + r.origin_requests) AS hit_ratio
FROM run_levels AS l
JOIN runs AS r ON r.id = l.run_id;

CREATE VIEW timeline AS
SELECT
  c.run_id, runs.policy, c.seconds,${OUTCOMES}
FROM run_intervals AS c
JOIN runs ON runs.id = c.run_id;

CREATE VIEW details AS
SELECT run_id, policy, cache, name, value FROM run_details JOIN runs ON runs.id = run_id;

CREATE VIEW series AS
SELECT run_id, policy, name, cache, request, seconds, value
FROM run_series JOIN runs ON runs.id = run_id;

CREATE VIEW curve AS
SELECT experiment_id, size_bytes, hit_ratio, byte_hit_ratio, exact, max_object_bytes,
  e.label, traces.name AS trace
FROM curve_points
JOIN experiments AS e ON e.id = experiment_id
JOIN traces ON traces.id = e.trace_id;

CREATE VIEW table4_vectors AS
SELECT experiment_id, r.delay, p.dup, p.duplication, p.origin_share + r.delay * p.peer_share AS latency
FROM search_points AS p
JOIN search_rows AS r USING (experiment_id);

CREATE VIEW table4_responses AS
SELECT experiment_id, delay, cache, others, response FROM search_responses;

CREATE VIEW table4 AS
SELECT
  r.experiment_id, r.delay,
  max(t.latency) FILTER (WHERE c.cell = 'zero') AS zero,
  max(t.latency) FILTER (WHERE c.cell = 'unmonitored') AS unmonitored,
  max(t.latency) FILTER (WHERE c.cell = 'equilibrium') AS equilibrium,
  max(t.latency) FILTER (WHERE c.cell = 'min') AS min,
  max(t.latency) FILTER (WHERE c.cell = 'max') AS max,
  r.regret, r.price_of_anarchy,
  t.label, t.trace, t.caches, t.size, t.assign, t.warmup, t.seed
FROM search_rows AS r
JOIN search_cells AS c USING (experiment_id, delay)
JOIN results AS t USING (run_id, delay)
GROUP BY r.experiment_id, r.delay;
`;
