// A sampled run's estimates for the whole log.
import { totalOf } from '../replay/metrics.js';
import type { ByOutcome } from '../replay/outcomes.js';
import type { Pricing } from '../replay/response.js';
import type { Estimates, SampledFigure } from '../replay/sampling/estimates.js';
import { formatShare } from '../support/text.js';
import type { Trace } from '../trace/trace.js';
import type { LatencyLine, RunResult, Sampling } from './result.js';

/** A hit ratio that may be further off than this is worth a warning. */
const NOTABLE_REACH = 0.05;

/** Gives the estimates at each delay. */
export function sampler(
  estimates: Estimates,
  line: LatencyLine | null,
): (pricing: Pricing) => Sampling {
  const [hitRatio, byteHitRatio] = [estimates.hitRatio(), estimates.byteHitRatio()];
  const [requests, bytes, originTimeMs] = (['requests', 'bytes', 'originTimeMs'] as const).map(
    (measure) => estimates.totals(measure),
  );
  return (pricing) => ({
    hitRatio,
    byteHitRatio,
    latency: estimates.latency(pricing),
    whole: { requests, bytes, originTimeMs, latency: estimates.latencyValue(pricing), line },
  });
}

/** A run as it would be if its sample were typical of the log. `sample` is the share that was kept. */
export function asTypical(run: RunResult, sample: number): RunResult {
  if (run.sampling === undefined) return run;
  const { whole } = run.sampling;
  const scaled = ({ local, peer, origin }: ByOutcome): ByOutcome => ({
    local: sample * local,
    peer: sample * peer,
    origin: sample * origin,
  });
  const [requests, bytes] = [scaled(whole.requests), scaled(whole.bytes)];
  const { http, responseMs } = run;
  return {
    ...run,
    ...{ ...whole, requests, bytes, originTimeMs: scaled(whole.originTimeMs) },
    responseMs: {
      ...responseMs,
      mean: (whole.latency * totalOf(whole.originTimeMs)) / totalOf(whole.requests),
    },
    http: http && {
      ...http,
      originRequests: (http.originRequests * requests.origin) / (run.requests.origin || 1),
      originBytes: (http.originBytes * bytes.origin) / (run.bytes.origin || 1),
    },
  };
}

/** The further of an estimate's two ends from it. */
export const reachOf = ({ value, low, high }: SampledFigure): number =>
  Math.max(value - low, high - value);

/** A run's estimates by their names in CSV and in the database. */
export function estimateColumns({ sampling }: RunResult): Record<string, number | null> {
  const figures = {
    hit_ratio: sampling?.hitRatio,
    byte_hit_ratio: sampling?.byteHitRatio,
    latency: sampling?.latency,
  };
  return Object.fromEntries(
    Object.entries(figures).flatMap(([name, figure]) => [
      [`estimated_${name}`, figure?.value ?? null],
      [`${name}_low`, figure?.low ?? null],
      [`${name}_high`, figure?.high ?? null],
    ]),
  );
}

/** For results that get no estimates. */
export function uncorrectedWarnings({ input }: Trace, figures: string): string[] {
  if (input.rules.sample === 1) return [];
  return [
    `${figures} describe the ${formatShare(input.rules.sample)} sample, and may be far from the whole log's. ` +
      'replay gives estimates for the whole log, with intervals.',
  ];
}

export function samplingWarnings({ input }: Trace, runs: readonly RunResult[]): string[] {
  const { sample, originTime } = input.rules;
  if (sample === 1) return [];
  const all = runs.flatMap(({ sampling }) => sampling ?? []);
  const subject = `A ${formatShare(sample)} sample`;
  if (all.length === 0) {
    return [
      `${subject} may be far from the whole log, and this trace file is too old to say how far. Ingest the log again.`,
    ];
  }
  const reach = all.reduce((most, { hitRatio }) => Math.max(most, reachOf(hitRatio)), 0);
  const unsupported = all.filter(({ latency }) => latency === null).length;
  const median = originTime === 'largest' && runs.some(({ proxy }) => proxy === undefined);
  const where = unsupported < all.length ? ' in some runs' : '';
  return [
    reach > NOTABLE_REACH &&
      `${subject} of this log may put the hit ratio up to ${Math.ceil(100 * reach)} points too high or too low. A larger --sample narrows that.`,
    unsupported > 0 &&
      `${subject} is too small to estimate this log's latency${where}, since a few objects decide it. Take a larger --sample${median ? ', or give --origin-time median' : ''}.`,
  ].filter((warning) => warning !== false);
}
