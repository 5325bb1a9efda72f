// A synthetic day at a busy proxy, fitted to the totals that Hosanagar and Tan (2012) print for
// their IRCache log. It is fitted to nothing else, and never to their latencies.
//
// A request is for a new object, or repeats an earlier request: the client's own, one from its
// group, or anyone's. Repeating a request, not an object, makes the popular more popular, and
// favouring recent ones gives temporal locality.
import { indices, sum } from '../support/collections.js';
import { Random, scramble } from '../support/random.js';
import { DAY_MS } from '../support/units.js';
import { normalQuantile } from '../support/statistics.js';
import type { SyntheticRequest } from './squid-log.js';
import { lognormal, START_MS } from './streams.js';

/** The totals of the paper's log. */
export const IRCACHE = {
  requests: 423_968,
  objects: 207_206,
  clients: 160,
  medianClientRequests: 199,
  busiestClientRequests: 87_390,
  smallestBytes: 205,
  meanBytes: 26.71 * 1024,
  largestBytes: 129 * 1024 ** 2,
};

/** What the totals leave open: round figures that are usual for web traffic. */
const ASSUMED = {
  medianBytes: 4096,
  groups: 8,
  ownShare: 0.4,
  groupShare: 0.2,
  /** The share of repeats whose age is log-uniform; the others pick any remembered request. */
  recentShare: 0.5,
  hosts: 4096,
  medianRoundTripMs: 150,
  medianBytesPerMs: 200,
};

/** The objects of the latest requests, up to about a day's worth. */
class History {
  private readonly objects: number[] = [];
  private seen = 0;

  get empty(): boolean {
    return this.seen === 0;
  }

  add(object: number): void {
    this.objects[this.seen++ % IRCACHE.requests] = object;
  }

  pick(random: Random): number {
    const { length } = this.objects;
    const recent = random.next() < ASSUMED.recentShare;
    const age = recent ? Math.floor((length + 1) ** random.next()) : 1 + random.below(length);
    return this.objects[(this.seen - age) % IRCACHE.requests];
  }
}

/**
 * Where a rising function reaches `target` between `low` and `high`, by bisection.
 * A seed must keep giving the same log, so this stays apart from the models' solvers.
 */
function solve(f: (x: number) => number, target: number, low: number, high: number): number {
  for (let i = 0; i < 32; i++) {
    const middle = (low + high) / 2;
    if (f(middle) < target) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}

function normalScores(count: number): number[] {
  return indices(count).map((rank) => normalQuantile((rank + 0.5) / count));
}

/** Lognormal sizes, one for each of a day's objects, whose spread is set to give the mean. */
function objectSizes(): number[] {
  const scores = normalScores(IRCACHE.objects).slice(0, -1);
  const size = (spread: number, score: number): number =>
    Math.max(IRCACHE.smallestBytes, Math.round(ASSUMED.medianBytes * Math.exp(spread * score)));
  const total = (spread: number): number =>
    scores.reduce((bytes, score) => bytes + size(spread, score), IRCACHE.largestBytes);
  const spread = solve(total, IRCACHE.meanBytes * IRCACHE.objects, 1, 2.2);
  return [...scores.map((score) => size(spread, score)), IRCACHE.largestBytes];
}

/** Each client's requests in a day: lognormal, bent so that median, largest and total all hold. */
function clientRequests(): number[] {
  const scores = normalScores(IRCACHE.clients);
  const top = scores[scores.length - 1];
  const ratio = IRCACHE.busiestClientRequests / IRCACHE.medianClientRequests;
  const counts = (bend: number): number[] =>
    scores.map((score) => {
      const position = score > 0 ? (score / top) ** (1 / bend) : score / top;
      return Math.max(1, Math.round(IRCACHE.medianClientRequests * ratio ** position));
    });
  return counts(solve((bend) => sum(counts(bend)), IRCACHE.requests, 0.5, 2));
}

/** Fitting them takes most of a second, and they are the same for every log. */
let fittedSizes: readonly number[] | undefined;

export function* ircache(requests: number, seed: number): Iterable<SyntheticRequest> {
  const random = new Random(seed);
  const sizes = random.shuffle([...(fittedSizes ??= objectSizes())]);
  const perDay = random.shuffle(clientRequests());
  const turns = Uint8Array.from(perDay.flatMap((count, c) => new Array<number>(count).fill(c)));
  const hosts = indices(ASSUMED.hosts).map(() => ({
    roundTripMs: ASSUMED.medianRoundTripMs * lognormal(0.7, random),
    bytesPerMs: ASSUMED.medianBytesPerMs * lognormal(0.7, random),
  }));
  const everyone = new History();
  const groups = indices(ASSUMED.groups).map(() => new History());
  const own = perDay.map(() => new History());

  const allObjects = Math.max(1, Math.round((requests * IRCACHE.objects) / IRCACHE.requests));
  let objects = 0;
  for (let i = 0; i < requests; i++) {
    if (i % turns.length === 0) random.shuffle(turns);
    const client = turns[i % turns.length];
    const group = groups[client % ASSUMED.groups];

    let object;
    // Drawing new objects without replacement makes their number exact.
    if (i === 0 || random.next() * (requests - i) < allObjects - objects) {
      object = objects++;
    } else {
      const draw = random.next() - ASSUMED.ownShare;
      const history = draw < 0 ? own[client] : draw < ASSUMED.groupShare ? group : everyone;
      object = (history.empty ? everyone : history).pick(random);
    }
    own[client].add(object);
    group.add(object);
    everyone.add(object);

    const host = scramble(object) % ASSUMED.hosts;
    const sizeBytes = sizes[object % sizes.length];
    const usualMs = hosts[host].roundTripMs + sizeBytes / hosts[host].bytesPerMs;
    yield {
      timeMs: START_MS + Math.floor(((i + random.next()) * DAY_MS) / IRCACHE.requests),
      elapsedMs: Math.ceil(usualMs * lognormal(0.25, random)),
      client,
      host,
      object,
      sizeBytes,
    };
  }
}
