import { describe, expect, test } from 'vitest';
import { readTrace, table4 } from '../../../src/index.js';
import { fixture, scratchFile } from '../../helpers/files.js';
import { measured, referenceLatency } from '../../helpers/reference.js';
import { referenceTwoExit } from '../../helpers/reference-two-exit.js';
import { syntheticTrace } from '../../helpers/synthetic.js';
import { Random } from '../../../src/support/random.js';

const PEERS = ['127.0.0.11', '127.0.0.12', '127.0.0.13'];

describe.each([
  [1, 'none'],
  [2, 'none'],
  [3, 'none'],
  [1, 'server'],
  [2, 'server'],
])('against every vector on the reference, seed %i, refresh=%s', (seed, refresh) => {
  const random = new Random(seed);
  const sizes = Array.from({ length: 40 }, () => 1 + random.below(9));
  const times = sizes.map(() => 1 + random.below(500));
  const requests = Array.from({ length: 400 }, (_, i) => ({
    cache: i < 3 ? i : random.below(3),
    object: Math.floor(40 * random.next() ** 2),
  }));
  const capacities = [20, 28, 40];
  const log = requests.map(
    ({ cache, object: o }) =>
      `1.000 ${times[o]} 10.0.0.${cache} TCP_MISS/200 ${sizes[o]} GET http://a/${o} - NONE/- -\n`,
  );
  const grid = [0, 0.25, 0.5, 0.75, 1];
  const vectors = grid.flatMap((a) => grid.flatMap((b) => grid.map((c) => [a, b, c])));
  const replayed = new Map(
    vectors.map((dup) => {
      const limits = dup.map((share, cache) => share * capacities[cache]);
      const outcomes = referenceTwoExit({ requests, sizes, capacities }, { limits, refresh });
      return [dup.join(), measured(outcomes, [20, 20, 20])];
    }),
  );
  const latency = (dup, delay, cache) =>
    referenceLatency(
      replayed.get(dup.join()).filter((o) => cache === undefined || o.cache === cache),
      times,
      delay,
    );
  const regret = (dup, delay) =>
    Math.max(
      ...dup.flatMap((_, c) =>
        grid.map((v) => latency(dup, delay, c) - latency(dup.with(c, v), delay, c)),
      ),
    );

  test.each(['exhaustive', 'refine'])('%s', async (search) => {
    const trace = await readTrace(scratchFile(`${seed}.log`, log.join('')));
    const options = {
      size: capacities.join('/'),
      assign: 'round-robin',
      warmup: 20,
      step: 0.25,
      search,
      refresh,
      threads: 1,
    };
    const result = await table4(trace, options);
    expect(result.search).toMatchObject({ method: search, replays: 125, space: 125 });
    expect(result.rows.map(({ delay }) => delay)).toEqual([0, 0.2, 0.4, 0.6, 0.8, 1]);
    for (const { delay, zero, unmonitored, equilibrium, min, max, equilibria } of result.rows) {
      expect([zero.dup, unmonitored.dup]).toEqual([vectors[0], vectors.at(-1)]);
      for (const cell of [zero, unmonitored, equilibrium, min, max]) {
        expect(cell.latency).toBe(latency(cell.dup, delay));
        expect(cell.cacheLatency).toEqual(
          [0, 1, 2].map((cache) => latency(cell.dup, delay, cache)),
        );
      }
      const all = vectors.map((dup) => latency(dup, delay));
      expect([min.latency, max.latency]).toEqual([Math.min(...all), Math.max(...all)]);
      expect(equilibrium.regret).toBeCloseTo(regret(equilibrium.dup, delay), 11);
      for (const { dup } of equilibria) expect(regret(dup, delay)).toBeCloseTo(0, 11);
    }
  });
});

test.each([
  ['a synthetic log', () => syntheticTrace(6000, 1), '3%/5%'],
  ['another synthetic log', () => syntheticTrace(6000, 2), '10%/6%'],
  [
    "a Squid's log",
    () => readTrace(fixture('squid/recorded/disk-icp/c1.log.gz'), { peer: PEERS }),
    '4%/8%',
  ],
])('with two caches, refine is within 0.0005 of exhaustive on %s', async (_, read, size) => {
  const trace = await read();
  const options = { size, assign: 'balanced', warmup: '10%', threads: 1 };
  const found = await table4(trace, options);
  const exact = await table4(trace, { ...options, search: 'exhaustive' });
  expect(found.search.replays).toBeLessThan(exact.search.replays);
  found.rows.forEach((row, i) => {
    for (const cell of ['zero', 'unmonitored', 'equilibrium', 'min', 'max']) {
      expect(Math.abs(row[cell].latency - exact.rows[i][cell].latency)).toBeLessThanOrEqual(0.0005);
    }
  });
});

test('an exhaustive search first says how long it will take, and can be stopped', async () => {
  const stop = new AbortController();
  const notices = [];
  const onNotice = (notice) => stop.abort(new Error(`Stopped at notice ${notices.push(notice)}`));
  const options = {
    size: '5%',
    warmup: 0,
    search: 'exhaustive',
    threads: 2,
    signal: stop.signal,
    onNotice,
  };
  await expect(table4(await syntheticTrace(2000), options)).rejects.toThrow('Stopped at notice 1');
  expect(notices[0]).toMatch(/104,060,401 vectors, which will take about/);
});

test('40 caches are searched like any other number', async () => {
  const options = {
    caches: 40,
    size: '1%',
    warmup: 0,
    step: 0.5,
    delay: 0.4,
    starts: 2,
    threads: 1,
  };
  const [row] = (await table4(await syntheticTrace(2000), options)).rows;
  expect(row.min.dup).toHaveLength(40);
  expect(row.min.latency).toBeLessThanOrEqual(
    Math.min(row.zero.latency, row.unmonitored.latency, row.equilibrium.latency),
  );
});
