// A model's parameters from a trace.
import { chanceUnseen, fitAge, type Waits } from './age.js';
import { fitZipf } from './zipf.js';
import { indices } from '../../support/collections.js';
import { occurrences } from '../../support/columns.js';
import { DataError } from '../../support/errors.js';
import { LIMITS } from '../../support/limits.js';
import { formatCount } from '../../support/text.js';
import type { Trace } from '../../trace/trace.js';

export interface Fit {
  law: 'zipf' | 'age';
  requests: number;
  clients: number;
  /** The law describes this many streams of requests: the whole log, its caches or its clients. */
  streams: number;
  /** The objects in the log, and an estimate that includes those that it never shows. */
  objectsSeen: number;
  objects: number;
  /** By cache. */
  zipf?: number[];
  alpha?: number;
  /** In seconds, for a cache or client with the mean rate. */
  beta?: number;
  /** From 0 to 1: the widest gap between the data's distribution and the law's. */
  distance: number;
  quality: 'good' | 'fair' | 'poor';
}

/** A trace's requests, parted by cache or by client. */
export interface PartedTrace {
  trace: Trace;
  /** Each stream's requests, in order. */
  requests: Int32Array[];
}

export function streamsOf(
  trace: Trace,
  streamOf: Uint16Array | Int32Array,
  count: number,
): PartedTrace {
  const requests = Array.from(occurrences(streamOf, count), (length) => new Int32Array(length));
  const filled = new Uint32Array(count);
  streamOf.forEach((stream, request) => (requests[stream][filled[stream]++] = request));
  return { trace, requests };
}

function extentOf(
  { counts }: Trace,
  streams: number,
): Pick<Fit, 'requests' | 'clients' | 'streams' | 'objectsSeen'> {
  return {
    requests: counts.requests,
    clients: counts.clients,
    streams,
    objectsSeen: counts.objects,
  };
}

function judged(distance: number): Pick<Fit, 'distance' | 'quality'> {
  return { distance, quality: distance <= 0.02 ? 'good' : distance <= 0.05 ? 'fair' : 'poor' };
}

/** With fewer repeated requests, an estimate is mostly noise. */
const FEWEST_REPEATS = 20;

function requireRepeats(repeats: number, where: string): void {
  if (repeats >= FEWEST_REPEATS) return;
  throw new DataError(
    `--fit needs ${FEWEST_REPEATS} repeated requests or more, and ${where} has ${formatCount(repeats)}.`,
  );
}

export function fitPopularity({ trace, requests }: PartedTrace): Fit {
  const { counts } = trace;
  const fits = requests.map((stream, cache) => {
    const objects = stream.map((request) => trace.object[request]);
    const byObject = occurrences(objects, counts.objects).filter((count) => count > 0);
    const where =
      requests.length > 1 ? `cache ${cache + 1} (see --caches and --assign)` : 'the log';
    requireRepeats(stream.length - byObject.length, where);
    if (byObject.length < 2) throw new DataError(`--fit needs two objects, and ${where} has one.`);
    return fitZipf(byObject);
  });
  // The cache that sees most of its catalogue knows the catalogue's size best.
  const objects = Math.max(counts.objects, Math.min(...fits.map((fit) => fit.objects)));
  return {
    law: 'zipf',
    ...extentOf(trace, requests.length),
    objects,
    zipf: fits.map(({ zipf }) => zipf),
    ...judged(Math.max(...fits.map(({ distance }) => distance))),
  };
}

/** Seconds from the first request. Where timestamps step back, time waits for them. */
function clockOf({ timeMs }: Trace): Float64Array {
  let latest = timeMs[0];
  return Float64Array.from(timeMs, (ms) => ((latest = Math.max(latest, ms)) - timeMs[0]) / 1000);
}

/** 0 for a log without times. */
export function spanOf(trace: Trace): number {
  return trace.input.fields.includes('time') ? clockOf(trace)[trace.counts.requests - 1] : 0;
}

/** β is inversely proportional to a stream's rate, so each stream's time runs at its own `pace`. */
function waitsOf({ trace, requests }: PartedTrace, paces: readonly number[]): Waits {
  const clock = clockOf(trace);
  const end = clock[clock.length - 1];
  // A wait that was logged as 0 lasted less than a tick. Taken as 0, it would drive β to 0.
  const tick = clock.reduce(
    (least, now, i) => Math.min(least, now - (clock[i - 1] ?? now) || least),
    end,
  );
  const [ended, open] = [new Float64Array(clock.length), new Float64Array(clock.length)];
  let [endedCount, openCount] = [0, 0];
  const last = new Int32Array(trace.counts.objects).fill(-1);
  requests.forEach((stream, s) => {
    for (const request of stream) {
      const before = last[trace.object[request]];
      last[trace.object[request]] = request;
      if (before >= 0)
        ended[endedCount++] = paces[s] * (clock[request] - clock[before] || tick / 2);
    }
    for (const request of stream) {
      if (last[trace.object[request]] !== request) continue;
      open[openCount++] = paces[s] * (end - clock[request]);
      last[trace.object[request]] = -1;
    }
  });
  return { ended: ended.subarray(0, endedCount).sort(), open: open.subarray(0, openCount).sort() };
}

export function fitLocality(streams: PartedTrace): Fit {
  const { counts } = streams.trace;
  const span = spanOf(streams.trace);
  if (span === 0) throw new DataError('--fit needs times that advance, and the log has none.');
  const active = streams.requests.filter(({ length }) => length > 0);
  const paces = active.map(({ length }) => (length * active.length) / counts.requests);
  const waits = waitsOf({ ...streams, requests: active }, paces);
  requireRepeats(waits.ended.length, 'the log');
  const fit = fitAge(waits);
  // With α ≥ 1 the process has no steady state, and says nothing about unseen objects.
  const unseen =
    fit.alpha < 1 ? paces.reduce((chance, pace) => chance * chanceUnseen(fit, pace * span), 1) : 0;
  return {
    law: 'age',
    ...extentOf(streams.trace, active.length),
    objects: Math.min(LIMITS.modelObjects, Math.round(counts.objects / (1 - unseen))),
    alpha: fit.alpha,
    beta: fit.beta,
    ...judged(fit.distance),
  };
}

/** The trace's objects, from the most requested down. */
export function byPopularity({ object, counts }: Trace): number[] {
  const requests = occurrences(object, counts.objects);
  return indices(counts.objects).sort((a, b) => requests[b] - requests[a]);
}
