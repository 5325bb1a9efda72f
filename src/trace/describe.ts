// The shape of a trace, for a person to read.
import { sum } from '../support/collections.js';
import { occurrences } from '../support/columns.js';
import { Distribution } from '../support/distribution.js';
import { coverage } from './coverage.js';
import type { Trace } from './trace.js';

export interface Spread {
  min: number;
  median: number;
  mean: number;
  p99: number;
  max: number;
}

export interface Description {
  /** The first and last kept request, in ISO form. */
  span: { from: string; to: string; seconds: number } | null;
  /** The share of the users' requests and bytes that was kept. */
  replayed: { requests: number; bytes: number | null };
  requestsPerClient: Spread | null;
  /** The share of requests that the busiest tenth of the clients made. */
  busiestTenth: number | null;
  objectBytes: Spread;
  originTimeMs: Spread;
  distinctBytes: number;
  requestedBytes: number;
  /** Objects that are requested once. */
  oneTimers: number;
  zipf: { exponent: number; rSquared: number } | null;
  /** One infinite cache for all clients, which misses each object once. */
  ceiling: { hitRatio: number; byteHitRatio: number; latency: number };
  /** The outcomes that the proxy itself logged for the kept requests. */
  logged: { local: number; sibling: number; miss: number } | null;
}

function spread(numbers: Uint32Array | Float64Array): Spread {
  const distribution = Distribution.of(numbers);
  const [min, median, p99, max] = [0, 0.5, 0.99, 1].map((share) => distribution.quantile(share));
  return { min, median, mean: distribution.sum / numbers.length, p99, max };
}

/**
 * Least squares of log requests on log rank. Ranks are taken evenly on the log scale, and one-timers
 * are left out, or the long tail alone would set the slope.
 */
function rankSlope(popularity: Distribution): Description['zipf'] {
  const repeated = popularity.count - popularity.countAtMost(1);
  if (repeated < 10) return null;
  const xs: number[] = [];
  const ys: number[] = [];
  for (let rank = 1; rank <= repeated; rank = Math.ceil(rank * 1.1)) {
    xs.push(Math.log(rank));
    ys.push(Math.log(popularity.atRank(popularity.count + 1 - rank)));
  }
  if (ys[0] === ys.at(-1)) return { exponent: 0, rSquared: 1 };
  const covariance = (a: number[], b: number[]): number =>
    sum(a.map((value, i) => value * b[i])) - (sum(a) * sum(b)) / a.length;
  const [xx, xy, yy] = [covariance(xs, xs), covariance(xs, ys), covariance(ys, ys)];
  return { exponent: -xy / xx, rSquared: (xy * xy) / (xx * yy) };
}

function span({ timeMs, input }: Trace): Description['span'] {
  if (!input.fields.includes('time')) return null;
  let [from, to] = [Infinity, -Infinity];
  for (let i = 0; i < timeMs.length; i++) {
    if (timeMs[i] < from) from = timeMs[i];
    if (timeMs[i] > to) to = timeMs[i];
  }
  const iso = (ms: number): string => new Date(ms).toISOString();
  return { from: iso(from), to: iso(to), seconds: (to - from) / 1000 };
}

export function describeTrace(trace: Trace): Description {
  const { counts, input, sizeBytes, originTimeMs } = trace;
  const requestsOf = occurrences(trace.object, counts.objects);
  const popularity = Distribution.of(requestsOf);
  const byClient = occurrences(trace.client, counts.clients).sort();
  let [requestedBytes, requestedMs, distinctMs] = [0, 0, 0];
  for (let id = 0; id < requestsOf.length; id++) {
    requestedBytes += requestsOf[id] * sizeBytes[id];
    requestedMs += requestsOf[id] * originTimeMs[id];
    distinctMs += originTimeMs[id];
  }
  const distinctBytes = sum(sizeBytes);
  const logged = (outcome: 'local' | 'sibling' | 'miss'): number =>
    sum(input.files.map((file) => file.logged[outcome]));
  const busiest = byClient.subarray(-Math.ceil(counts.clients / 10));

  return {
    span: span(trace),
    replayed: coverage(trace),
    requestsPerClient: counts.clients > 0 ? spread(byClient) : null,
    busiestTenth: counts.clients > 0 ? sum(busiest) / counts.requests : null,
    objectBytes: spread(sizeBytes),
    originTimeMs: spread(originTimeMs),
    distinctBytes,
    requestedBytes,
    oneTimers: popularity.countAtMost(1),
    zipf: rankSlope(popularity),
    ceiling: {
      hitRatio: 1 - counts.objects / counts.requests,
      byteHitRatio: 1 - distinctBytes / requestedBytes,
      latency: distinctMs / requestedMs,
    },
    logged: input.fields.includes('result')
      ? { local: logged('local'), sibling: logged('sibling'), miss: logged('miss') }
      : null,
  };
}
