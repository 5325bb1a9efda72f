// Selfish caches that tune themselves. A virtual cache holds only names, and shows what another
// scheme would have cost on the same requests. The controller compares the real cache with one that
// stands alone. The hard switch compares two, with the tuned level at 0 and at 1, which may use peers.
import { type CacheGroup, NO_COPY } from '../../../cache/cache-group.js';
import { Controller } from './controller.js';
import type { Site } from '../../policy.js';

type Level = 'q' | 'ps';

/** By cache. */
interface Settings {
  adapt: ('none' | 'switch' | 'pid')[];
  tune: Level[];
  period: number[];
  gain: number[];
  beta: number[];
  history: number[];
  average: ('period' | 'request')[];
}

export interface Tuning {
  /** Called before the request is served. `peer` holds the object, or is -1. */
  requested(cache: number, object: number, request: number, isHit: boolean, peer: number): void;
  servedPeer(cache: number, object: number): void;
  fetchedForPeer(cache: number, object: number): void;
}

/** The paper's gains are for costs on a scale where the origin costs this much. */
const ORIGIN_COST = 2;

/** An exponentially weighted average of normalised latency. */
class AverageCost {
  value: number | undefined;
  private waitedMs = 0;
  private originMs = 0;

  add(waitedMs: number, originMs: number): void {
    this.waitedMs += waitedMs;
    this.originMs += originMs;
  }

  /** Takes in what was added since the last time. */
  fold(history: number): void {
    const cost = this.waitedMs / this.originMs;
    this.value = history * (this.value ?? cost) + (1 - history) * cost;
    this.waitedMs = this.originMs = 0;
  }
}

function useIfHeld(group: CacheGroup, cache: number, object: number): boolean {
  const copy = group.find(cache, object);
  if (copy !== NO_COPY) group.use(copy);
  return copy !== NO_COPY;
}

/** Changes `levels` in place as the replay goes. */
export function startTuning(
  site: Site,
  settings: Settings,
  levels: Record<Level, number[]>,
): Tuning {
  const { adapt, tune, period, history, average } = settings;
  const { random, trace } = site;
  /** With the tuned level at 0 and at 1. Under the controller, the first stands alone. */
  const virtuals = [site.emptyTwin(), site.emptyTwin()];
  const states = adapt.map((_, cache) => ({
    requests: 0,
    // Of the two virtual caches, and of the real one.
    costs: [new AverageCost(), new AverageCost(), new AverageCost()],
    controller: new Controller(settings.gain[cache], settings.beta[cache]),
  }));
  const allows = (level: Level, cache: number, end: number): boolean =>
    tune[cache] === level ? end === 1 : random.next() < levels[level][cache];

  function adjust(cache: number, request: number): void {
    const { costs, controller } = states[cache];
    const [first, second, real] = costs.map(({ value }) => value ?? 0);
    const tuned = levels[tune[cache]];
    if (adapt[cache] === 'pid')
      tuned[cache] = controller.next(tuned[cache], ORIGIN_COST * (first - real));
    else if (first !== second) tuned[cache] = Number(second < first);
    site.plot(tune[cache], cache, request, tuned[cache]);
  }

  return {
    requested(cache, object, request, isHit, peer) {
      if (adapt[cache] === 'none') return;
      const state = states[cache];
      const originMs = trace.originTimeMs[object];
      const price = peer < 0 ? { share: 1, ms: 0 } : site.priceOf(cache, peer, request);
      const missMs = price.share * originMs + price.ms;
      const alone = adapt[cache] === 'pid';
      virtuals.forEach((virtual, end) => {
        const hit = (alone && end === 1) || useIfHeld(virtual, cache, object);
        if (!hit && (alone || peer < 0 || allows('q', cache, end))) virtual.store(cache, object);
        state.costs[end].add(hit ? 0 : alone ? originMs : missMs, originMs);
      });
      state.costs[2].add(isHit ? 0 : missMs, originMs);

      const due = ++state.requests % period[cache] === 0;
      if (due || average[cache] === 'request')
        for (const cost of state.costs) cost.fold(history[cache]);
      if (due) adjust(cache, request);
    },
    servedPeer(cache, object) {
      if (adapt[cache] !== 'switch') return;
      virtuals.forEach(
        (virtual, end) => allows('ps', cache, end) && useIfHeld(virtual, cache, object),
      );
    },
    fetchedForPeer(cache, object) {
      if (adapt[cache] !== 'switch') return;
      for (const virtual of virtuals)
        if (!useIfHeld(virtual, cache, object)) virtual.store(cache, object);
    },
  };
}
