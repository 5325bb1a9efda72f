export const VERSION_3 = `
CREATE TABLE run_estimates (
  run_id INTEGER NOT NULL,
  peer_delay TEXT NOT NULL,
  estimated_hit_ratio REAL NOT NULL,
  hit_ratio_low REAL NOT NULL,
  hit_ratio_high REAL NOT NULL,
  estimated_byte_hit_ratio REAL,
  byte_hit_ratio_low REAL,
  byte_hit_ratio_high REAL,
  estimated_latency REAL,
  latency_low REAL,
  latency_high REAL,
  whole TEXT NOT NULL CHECK (json_valid(whole)),
  PRIMARY KEY (run_id, peer_delay),
  FOREIGN KEY (run_id, peer_delay) REFERENCES run_delays ON DELETE CASCADE
) STRICT, WITHOUT ROWID;

CREATE VIEW estimates AS
SELECT run_id, trace, policy, proxy, caches, size, evict, seed, delay, peer_delay,
  estimated_hit_ratio, hit_ratio_low, hit_ratio_high,
  estimated_byte_hit_ratio, byte_hit_ratio_low, byte_hit_ratio_high,
  estimated_latency, latency_low, latency_high, setup, label, experiment_id
FROM run_estimates JOIN results USING (run_id, peer_delay);
`;
