import { describe, expect, it } from 'vitest';
import { versionAt, webAnswer, webObject, type WebObject } from '../../src/workload/web/origin.js';
import { type WebOptions, webShape } from '../../src/workload/web/shape.js';
import { webRequests } from '../../src/workload/web/requests.js';

const COUNT = 20_000;
const KB = 1024;
const requestsOf = (options: WebOptions) => [
  ...webRequests(webShape({ requests: COUNT, ...options })),
];
function objectsOf(options: WebOptions) {
  const shape = webShape(options);
  return Array.from({ length: COUNT }, (_, rank) => webObject(shape, rank));
}
const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Allows four standard errors. */
function expectShare<T>(items: T[], test: (item: T) => unknown, share: number) {
  const error = Math.abs(items.filter(test).length / items.length - share);
  expect(error).toBeLessThanOrEqual(4 * Math.sqrt((share * (1 - share)) / items.length));
}

describe('the shape', () => {
  it('reads units', () => {
    expect(webShape({ lifetime: '2min', medianSize: '3KB', ranges: '5%' })).toMatchObject({
      lifetime: 120,
      medianSize: 3072,
      ranges: 0.05,
    });
    expect(webShape({ lifetime: 7 }).lifetime).toBe(7);
  });

  it.each([
    [{ longLived: 2 }, /--long-lived: .* is not a share/],
    [{ rate: 0 }, /--rate: .* is not a positive number/],
    [{ medianSize: 0 }, /--median-size must be from 1 B to 64.0 MB/],
    [{ medianSize: '1GB' }, /--median-size must be from/],
    [{ lifetime: 0 }, /--lifetime must be/],
    [{ lifetime: '400d' }, /--lifetime must be at most 30d/],
    [{ ranges: 0.6, conditional: 0.5 }, /add up to more than 1/],
    [{ range: 0.1 }, /Did you mean ranges\?/],
  ])('refuses %j', (options, message) => {
    expect(() => webShape(options as WebOptions)).toThrow(message);
  });
});

describe('the requests', () => {
  it('follow from the seed', () => {
    const first = requestsOf({ requests: 200, seed: 5 });
    expect(requestsOf({ requests: 200, seed: 5 })).toEqual(first);
    expect(requestsOf({ requests: 200, seed: 6 })).not.toEqual(first);
  });

  it('arrive in order, at Poisson times', () => {
    const times = requestsOf({ rate: 2 }).map(({ timeMs }) => timeMs);
    const gaps = times.slice(1).map((time, i) => time - times[i]);
    expect(times).toHaveLength(COUNT);
    expect(Math.min(...gaps)).toBeGreaterThanOrEqual(0);
    expectShare(gaps, (gap) => gap > 500, Math.exp(-1));
    expectShare(gaps, (gap) => gap > 1500, Math.exp(-3));
  });

  // The integral of x^−skew from 1 to 10, over that from 1 to 100.
  it.each([
    [0, 9 / 99],
    [0.5, (Math.sqrt(10) - 1) / 9],
    [1, 0.5],
    [2, 0.9 / 0.99],
  ])('go to the top 9 of 99 objects as skew %d says', (skew, share) => {
    const options = { skew, objects: 99, ranges: 0, aborts: 0 };
    const paths = Array.from({ length: 99 }, (_, rank) => webObject(webShape(options), rank).path);
    const ranks = requestsOf(options).map(({ object }) => paths.indexOf(object.path));
    expect(ranks).not.toContain(-1);
    expectShare(ranks, (rank) => rank < 9, share);
  });

  it('have the given shares of conditions, ranges and aborts', () => {
    const requests = requestsOf({ conditional: 0.3, ranges: 0.2, aborts: 0.1, uncacheable: 0 });
    expectShare(requests, ({ copy }) => copy, 0.3);
    expectShare(requests, ({ range }) => range, 0.2);
    expectShare(requests, ({ abortAfterMs }) => abortAfterMs, 0.1);
    const statuses = requests.flatMap((each) =>
      each.copy ? webAnswer(each.object, each.timeMs, each).status : [],
    );
    expect(new Set(statuses)).toEqual(new Set([200, 304]));
  });

  it('ask only for ranges that every version has, even of one byte', () => {
    const outside = requestsOf({
      requests: 3000,
      medianSize: 1,
      ranges: 1,
      conditional: 0,
      aborts: 0,
    }).filter(
      ({ range, object }) =>
        !(0 <= range.first && range.first <= range.last && range.last < object.leastBytes),
    );
    expect(outside).toEqual([]);
  });
});

describe('the objects', () => {
  it('have paths of their own', () => {
    expect(new Set(objectsOf({}).map(({ path }) => path)).size).toBe(COUNT);
  });

  it('have the given shares of kinds, and the given lifetimes', () => {
    const objects = objectsOf({ uncacheable: 0.4, longLived: 0.25, lifetime: 1000 });
    expectShare(objects, ({ kind }) => kind === 'private' || kind === 'no-store', 0.4);
    expectShare(objects, ({ kind }) => kind === 'long-lived', 0.6 * 0.25);
    expect(new Set(objects.map(({ kind }) => kind)).size).toBe(8);
    const shortLived = objects.filter(({ kind }) => kind === 'short-lived');
    expectShare(shortLived, ({ lifetimeSeconds }) => lifetimeSeconds > 1000, 0.5);
  });

  it('have the given median size, and a heavy tail of downloads', () => {
    const ordinary = objectsOf({ large: 0, medianSize: '20KB' });
    expectShare(ordinary, ({ leastBytes }) => leastBytes > 20 * KB, 0.5);
    const objects = objectsOf({ large: 0.2, medianSize: 100 });
    expectShare(objects, ({ leastBytes }) => leastBytes > 512 * KB, 0.2 / 2);
    expectShare(objects, ({ leastBytes }) => leastBytes > 4096 * KB, 0.2 / 16);
  });
});

describe("the origin's answers", () => {
  const object: WebObject = {
    path: '/o/a',
    kind: 'changing',
    leastBytes: 80_000,
    mostBytes: 88_000,
    lifetimeSeconds: 5,
    ageSeconds: 3,
    periodSeconds: 10,
    medianWaitMs: 100,
    seed: 1,
  };

  it('change once a period, before the start too', () => {
    const versions = [-3001, -3000, 6999, 7000, 17_000].map((time) => versionAt(object, time));
    expect(versions.map((each) => each.lastModifiedMs)).toEqual([-13e3, -3e3, -3e3, 7e3, 17e3]);
    expect(versions[2]).toEqual(versions[1]);
    expect(new Set(versions.map(({ etag }) => etag)).size).toBe(4);
    expect(new Set(versions.map(({ sizeBytes }) => sizeBytes)).size).toBe(4);
    expect(versionAt({ ...object, periodSeconds: Infinity }, 1e9).lastModifiedMs).toBe(-3000);
  });

  it('are 304 only for the current version, with the ETag before the date', () => {
    const { etag } = versionAt(object, 0);
    const statusAt = (timeMs, copy) => webAnswer(object, timeMs, { copy }).status;
    expect(webAnswer(object, 6999, { copy: { etag } })).toMatchObject({
      status: 304,
      bodyBytes: 0,
    });
    expect(statusAt(7000, { etag })).toBe(200);
    expect(statusAt(6999, { lastModifiedMs: -3000 })).toBe(304);
    expect(statusAt(7000, { lastModifiedMs: -3000 })).toBe(200);
    expect(statusAt(7000, { etag, lastModifiedMs: 7000 })).toBe(200);
    expect(statusAt(0, {})).toBe(200);
  });

  it('send a range with both its ends', () => {
    const answer = webAnswer(object, 0, { range: { first: 100, last: 16_099 } });
    expect(answer).toMatchObject({ status: 206, bodyBytes: 16_000, transferMs: 2 });
  });

  it('take times that vary about the median of the object', () => {
    const waits = Array.from({ length: 2000 }, (_, time) => webAnswer(object, time).waitMs);
    expect(Math.abs(median(waits) - 100)).toBeLessThan(5);
    expect(Math.max(...waits)).toBeGreaterThan(3 * Math.min(...waits));
  });

  it.each([
    ['long-lived', 'public, max-age=5'],
    ['short-lived', 'max-age=5'],
    ['changing', 'max-age=5'],
    ['private', 'private, max-age=5'],
    ['no-store', 'no-store'],
    ['no-cache', 'no-cache'],
    ['heuristic', undefined],
    ['expires', undefined],
  ] as const)('have the headers of a %s object', (kind, cacheControl) => {
    const answer = webAnswer({ ...object, kind }, 2000);
    expect(answer.cacheControl).toBe(cacheControl);
    expect(answer.dateMs).toBe(2000);
    expect(answer.expiresMs).toBe(kind === 'expires' ? 7000 : undefined);
    expect(answer.etag === undefined).toBe(kind === 'heuristic');
  });
});
