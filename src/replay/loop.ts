// The replay loop. A policy serves each request, and the loop counts the verdicts.
import type { Traffic } from '../policy/network.js';
import type { CacheShape, Details, Router } from '../policy/policy.js';
import { FROM_ORIGIN } from '../policy/verdict.js';
import type { HttpCounts } from '../proxy/http/origin.js';
import type { Trace } from '../trace/trace.js';
import type { Change } from './changes.js';
import { sumByHost } from './hosts.js';
import type { Layout } from './layout.js';
import { quickLoopFor } from './quick/choose.js';
import { type SeriesPoint, type Behaviour, type RunningSite, startSite } from './site.js';
import { BLOCK, Tally, type RequestClass } from './tally.js';
import { type Interval, Timeline } from './timeline.js';

/** What became of one cache in a replay. */
export interface ReplayedCache extends CacheShape {
  /** Its own clients' measured requests. */
  classes: RequestClass[];
  traffic: Traffic;
  http?: HttpCounts;
  /** Copies given up since its warm-up ended; at a parent, since the last leaf's did. */
  evictions: number;
  storedBytes: number;
  duplicateBytes: number;
  /** Whether it ever had to give up a copy. */
  filled: boolean;
  details?: Details;
}

export interface Replayed {
  caches: ReplayedCache[];
  timeline?: Interval[];
  details?: Details;
  series: SeriesPoint[];
  /** By request, if they were asked for. */
  verdicts?: Int32Array;
  warnings: string[];
}

function serve(
  route: Router,
  cacheOf: Uint16Array,
  object: Int32Array,
  start: number,
  verdicts: Int32Array,
): void {
  for (let i = 0; i < verdicts.length; i++) {
    const request = (start + i) | 0;
    verdicts[i] = route(cacheOf[request], object[request], request);
  }
}

function apply({ site, groups }: RunningSite, { cache, state }: Change): void {
  site.network.setState(cache, state);
  for (const group of state === 'up' ? [] : groups) {
    for (const copy of group.allCopies())
      if (site.network.hostOf[group.cacheOf(copy)] === cache) group.lose(copy);
  }
}

export function runLoop(
  trace: Trace,
  layout: Layout,
  behaviour: Behaviour,
  keepVerdicts = false,
): Replayed {
  const { cacheOf, measuredFrom, intervals } = layout;
  const running = startSite(trace, layout, behaviour);
  const { shapes, route, http } = running;
  const { group, network } = running.site;
  const isSteady = behaviour.matrix === undefined && layout.schedule.changes.length === 0;
  const quick = isSteady
    ? quickLoopFor(behaviour, cacheOf.length)?.(running.site, cacheOf)
    : undefined;
  const tally = new Tally(trace, layout, behaviour.matrix !== undefined);
  const timeline = intervals && new Timeline(trace, layout, intervals);
  const verdicts = keepVerdicts ? new Int32Array(cacheOf.length) : undefined;
  const buffer = new Int32Array(BLOCK);
  let done = 0;
  const serveUpTo = (end: number): void => {
    while (done < end) {
      const block = buffer.subarray(0, end - done);
      if (quick) quick.serve(done, block);
      else if (!network.allDown) serve(route, cacheOf, trace.object, done, block);
      else if (http) serve(http.bypass, cacheOf, trace.object, done, block);
      else block.fill(FROM_ORIGIN);
      tally.record(done, block);
      timeline?.record(done, block);
      verdicts?.set(block, done);
      done += block.length;
    }
  };

  const inWarmup = new Float64Array(group.caches);
  const lastWarm = measuredFrom.reduce((a, b) => Math.max(a, b));
  const { hostOf } = network;
  const stops = [
    ...shapes.map((_, cache) => ({
      request: hostOf[cache] < network.caches ? measuredFrom[hostOf[cache]] : lastWarm,
      act(): void {
        inWarmup[cache] = group.evictions[cache];
        if (cache < network.caches) network.startMeasuring(cache);
      },
    })),
    ...layout.schedule.changes.map((change) => ({
      request: change.request,
      act: () => apply(running, change),
    })),
  ];
  for (const stop of stops.sort((a, b) => a.request - b.request)) {
    serveUpTo(stop.request);
    stop.act();
  }
  serveUpTo(cacheOf.length);

  const [classes, traffic] = [tally.classes(layout.demands), network.traffic()];
  const { holdings, cacheDetails, ...rest } = running.end();
  const held = holdings ?? quick?.holdings() ?? group.holdings(trace.sizeBytes);
  const [capacityBytes, storedBytes, duplicateBytes, evictions, early] = [
    running.site.configuredBytes,
    held.storedBytes,
    held.duplicateBytes,
    group.evictions,
    inWarmup,
  ].map((amounts) => sumByHost(amounts, hostOf));
  const caches = shapes
    .filter(({ host }) => host === undefined)
    .map((shape, cache) => ({
      ...shape,
      capacityBytes: capacityBytes[cache] + (holdings?.addedCapacityBytes?.[cache] ?? 0),
      details: cacheDetails?.[cache],
      classes: classes[cache] ?? [],
      traffic: traffic[cache],
      http: http?.counts[cache],
      evictions: evictions[cache] - early[cache],
      storedBytes: storedBytes[cache],
      duplicateBytes: duplicateBytes[cache],
      filled: evictions[cache] > 0,
    }));
  return { caches, timeline: timeline?.intervals, verdicts, ...rest };
}
