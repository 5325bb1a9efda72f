// A model's parameters from a trace.
import { type AgeFit, ENOUGH_FULL, fitAge } from './age.js';
import { depthsIn } from './depths.js';
import { fitZipf } from './zipf.js';
import type { CacheSizes } from '../definition.js';
import { occurrences } from '../../support/columns.js';
import { DataError } from '../../support/errors.js';
import { formatCount } from '../../support/text.js';
import { spanMs } from '../../trace/clock.js';
import type { Trace } from '../../trace/trace.js';

export interface Fit {
  law: 'zipf' | 'age';
  requests: number;
  clients: number;
  /** The law describes this many streams of requests: the whole log, its caches or its clients. */
  streams: number;
  /**
   * The objects in the log, and the model's number. Under `zipf` that includes those that the log
   * never shows. Under `age` it counts objects that are all alike, and so may be the smaller.
   */
  objectsSeen: number;
  objects: number;
  /** By cache. */
  zipf?: number[];
  alpha?: number;
  /** In seconds, for a cache or client with the mean rate, if the log has times. */
  beta?: number;
  /** What `objects` and `alpha` were fitted to. */
  plainLru?: AgeFit['plainLru'];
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
  streamOf: Uint8Array | Uint16Array | Int32Array,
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

/** In seconds; 0 for a log without times. */
export function spanOf(trace: Trace): number {
  return trace.input.fields.includes('time') ? spanMs(trace) / 1000 : 0;
}

/**
 * Reads the log's LRU orders once, and then fits at any sizes. The model takes a cache's peer to be
 * independent of it. So the streams alternate between two sides, and each side is the other's peer.
 */
export function localityFitter({
  trace,
  requests,
}: PartedTrace): (sizes: CacheSizes, objects?: number) => Fit {
  const side = new Uint8Array(trace.counts.requests);
  requests.forEach((stream, s) => stream.forEach((request) => (side[request] = s % 2)));
  const [even, odd] = streamsOf(trace, side, 2).requests;
  const own = depthsIn(
    trace,
    requests.map((stream) => [stream, stream]),
  );
  requireRepeats(
    own.place.reduce((repeats, place) => repeats + Number(place > 0), 0),
    'the log, within its caches or clients,',
  );
  const peer = depthsIn(trace, [
    [even, odd],
    [odd, even],
  ]);
  const active = requests.filter(({ length }) => length > 0).length;
  const secondsARequest = (spanOf(trace) * active) / side.length;
  return (sizes, givenObjects) => {
    const { objects, alpha, plainLru, distance } = fitAge({ own, peer, side }, sizes, givenObjects);
    return {
      law: 'age',
      ...extentOf(trace, active),
      ...{ objects, alpha },
      ...(secondsARequest > 0 && { beta: (1 - alpha) * objects * secondsARequest }), // (3)
      plainLru,
      ...judged(distance),
      ...(plainLru.full < ENOUGH_FULL && { quality: 'poor' }),
    };
  };
}
