// Sends a workload's requests one at a time, each to its cache.
import { setTimeout as sleep } from 'node:timers/promises';

/**
 * Returns the rate that was reached. Lost time is never made up: a burst would overfill a disk
 * store between two trims, so a busy machine makes the run longer and never harsher.
 */
export async function drive(workload, { client, siblings, rate, signal }) {
  const startMs = performance.now();
  let dueMs = startMs;
  for (const { cache, path, sizeBytes } of workload) {
    await client.fetch(siblings[cache], path, { status: 200, sizeBytes });
    dueMs = Math.max(dueMs + 1000 / rate, performance.now());
    // Even when late, wait: only the logs' milliseconds order the requests of different caches.
    await sleep(Math.max(1, dueMs - performance.now()), undefined, { signal });
  }
  return (1000 * workload.length) / (performance.now() - startMs);
}
