import type { Counts } from '../replay/metrics.js';

/** A run's or a cache's figures under a proxy, by their names in CSV and in the database. */
export function httpColumns({ http }: Pick<Counts, 'http'>): Record<string, number | null> {
  return {
    revalidated_requests: http?.revalidated ?? null,
    uncacheable_requests: http?.uncacheable ?? null,
    http_origin_requests: http?.originRequests ?? null,
    http_origin_bytes: http?.originBytes ?? null,
  };
}
