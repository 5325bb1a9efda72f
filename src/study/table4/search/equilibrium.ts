// Iterated best responses: each cache in turn takes the level that minimises its own latency.
import { distinct, indices } from '../../../support/collections.js';
import { Random } from '../../../support/random.js';
import { TIE } from '../../../support/statistics.js';
import type { OnLine } from './forecast.js';
import { keyOf, type Landscape, type Levels, type Point } from './landscape.js';

/** A walk that has neither settled nor repeated itself by then is treated as a cycle. */
const MOST_ROUNDS = 25;
const STARTS_STREAM = 2;

export interface BestResponse {
  cache: number;
  from: Point;
  to: Point;
}

export interface Walk {
  settled: boolean;
  end: Point;
  responses: BestResponse[];
}

export interface Equilibria {
  /** The visited vector with the least regret, and of those the one with the lowest latency. */
  point: Point;
  /** The most that any one cache could cut its own latency there by moving alone. */
  regret: number;
  /** The distinct exact equilibria, fastest first. */
  exact: Point[];
  cycles: number;
  responses: BestResponse[];
}

/** No duplication, unmonitored duplication, and then seeded random vectors. */
export function startingVectors(landscape: Landscape, count: number, seed: number): Levels[] {
  const random = new Random(seed, STARTS_STREAM);
  return indices(count).map((i) =>
    i < 2
      ? landscape.uniform(i * landscape.steps)
      : indices(landscape.caches).map(() => random.below(landscape.steps + 1)),
  );
}

/** A cache stays put on a tie, and otherwise takes the lowest of its best levels. */
async function respond(
  landscape: Landscape,
  from: Point,
  cache: number,
  delay: number,
): Promise<BestResponse> {
  let to = from;
  for (const point of await landscape.line(from.levels, cache)) {
    if (landscape.ownLatency(point, cache, delay) < landscape.ownLatency(to, cache, delay) - TIE)
      to = point;
  }
  return { cache, from, to };
}

export async function walk(
  landscape: Landscape,
  start: Levels,
  delay: number,
  onLine?: OnLine,
): Promise<Walk> {
  const { caches } = landscape;
  let [current] = await landscape.visit([start]);
  const responses: BestResponse[] = [];
  const seen = new Set<string>();
  let content = 0;
  while (content < caches && responses.length < MOST_ROUNDS * caches) {
    const cache = responses.length % caches;
    const state = keyOf([...current.levels, cache]);
    if (seen.has(state)) break;
    seen.add(state);
    const asked = respond(landscape, current, cache, delay);
    onLine?.(caches - content - 1);
    const response = await asked;
    responses.push(response);
    content = response.to === current ? content + 1 : 1;
    current = response.to;
  }
  return { settled: content === caches, end: current, responses };
}

interface Candidate {
  point: Point;
  /** The largest gain among the caches that have been asked, so a lower bound on the regret. */
  regret: number;
  asked: Set<number>;
}

/** Always asks one more cache of the most promising vector, so most vectors are never finished. */
async function leastRegret(
  landscape: Landscape,
  responses: BestResponse[],
  delay: number,
): Promise<Candidate> {
  const candidates = new Map<Point, Candidate>();
  const note = (point: Point, cache: number, gain: number): void => {
    const candidate = candidates.get(point) ?? { point, regret: 0, asked: new Set() };
    candidates.set(point, candidate);
    candidate.regret = Math.max(candidate.regret, gain);
    candidate.asked.add(cache);
  };
  const gainOf = ({ cache, from, to }: BestResponse): number =>
    landscape.ownLatency(from, cache, delay) - landscape.ownLatency(to, cache, delay);
  for (const response of responses) {
    note(response.from, response.cache, gainOf(response));
    note(response.to, response.cache, 0);
  }
  const latency = ({ point }: Candidate): number => landscape.latency(point, delay);
  for (;;) {
    const [best] = [...candidates.values()].sort(
      (a, b) => a.regret - b.regret || latency(a) - latency(b),
    );
    const cache = indices(landscape.caches).find((other) => !best.asked.has(other));
    if (cache === undefined) return best;
    note(best.point, cache, gainOf(await respond(landscape, best.point, cache, delay)));
  }
}

export async function summarise(
  landscape: Landscape,
  walks: Walk[],
  delay: number,
): Promise<Equilibria> {
  const responses = walks.flatMap((each) => each.responses);
  const { point, regret } = await leastRegret(landscape, responses, delay);
  const settled = walks.filter((each) => each.settled).map(({ end }) => end);
  const exact = distinct(regret === 0 ? [point, ...settled] : []);
  exact.sort((a, b) => landscape.latency(a, delay) - landscape.latency(b, delay));
  return { point, regret, exact, cycles: walks.length - settled.length, responses };
}

export interface Substitutes {
  /** Pairs of one cache's best responses to different totals of the others' L. */
  pairs: number;
  /** The pairs in which the larger total does not draw the larger response. */
  notRising: number;
}

/** The paper's test of whether the caches' duplication levels are strategic substitutes. */
export function countSubstitutes(
  responses: readonly BestResponse[],
  limitBytes: (cache: number, level: number) => number,
): Substitutes {
  const byCache = new Map<number, Map<Point, { others: number; level: number }>>();
  for (const { cache, to } of responses) {
    const others = to.levels.reduce(
      (sum, level, c) => sum + (c === cache ? 0 : limitBytes(c, level)),
      0,
    );
    const responded = byCache.get(cache) ?? new Map<Point, { others: number; level: number }>();
    byCache.set(cache, responded.set(to, { others, level: to.levels[cache] }));
  }
  const result = { pairs: 0, notRising: 0 };
  for (const responded of byCache.values()) {
    for (const a of responded.values()) {
      for (const b of responded.values()) {
        if (a.others >= b.others) continue;
        result.pairs++;
        if (b.level <= a.level) result.notRising++;
      }
    }
  }
  return result;
}
