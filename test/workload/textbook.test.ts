import fc from 'fast-check';
import { expect, test } from 'vitest';
import { generateLog, generateTrace, replay } from '../../src/index.js';
import { scramble } from '../../src/support/random.js';
import { squidLog } from '../../src/workload/squid-log.js';

/** Each client's requests, as times in seconds and object numbers. */
function byClient(workload, options) {
  const clients = [];
  for (const line of [...generateLog(workload, options)].join('').trimEnd().split('\n')) {
    const [time, , address, , size, , url] = line.split(/ +/);
    (clients[address.split('.')[3] - 1] ??= []).push({
      time: Number(time),
      size: Number(size),
      object: Number(url.split('/').at(-1)),
    });
  }
  return clients;
}

/** Within four standard errors. */
function expectShare(items, passes, share) {
  const error = Math.sqrt((share * (1 - share)) / items.length);
  expect(Math.abs(items.filter(passes).length / items.length - share)).toBeLessThan(4 * error);
}

test('zipf gives each cache its own skew, rate and offset', () => {
  const [first, second] = byClient('zipf', {
    objects: 100,
    skew: '0.5/1',
    rate: '1/3',
    offset: '0/99',
    requests: 60_000,
  });
  const harmonic = (exponent) =>
    Array.from({ length: 100 }, (_, i) => (i + 1) ** -exponent).reduce((a, b) => a + b);
  expect(first.length / 60_000).toBeCloseTo(0.25, 2);
  expect((second.at(-1).time - second[0].time) / 15_000).toBeCloseTo(1, 1);
  expectShare(first, ({ object }) => object === 1, 1 / harmonic(0.5));
  expectShare(first, ({ object }) => object === 100, 0.1 / harmonic(0.5));
  expectShare(second, ({ object }) => object === 100, 1 / harmonic(1));
  expectShare(second, ({ object }) => object === 1, 0.5 / harmonic(1));
});

test('geometric ranks fall by the ratio', () => {
  const [requests] = byClient('geometric', {
    caches: 1,
    objects: 200,
    skew: 0.8,
    requests: 30_000,
  });
  for (const rank of [1, 2, 10])
    expectShare(requests, ({ object }) => object === rank, 0.2 * 0.8 ** (rank - 1));
});

test('sizes are one byte, or lognormal with a median of 8 KB and a spread of 1.5', () => {
  const options = { caches: 1, objects: 1_000_000, skew: 0, requests: 10_000 };
  expect(new Set(byClient('zipf', options)[0].map(({ size }) => size))).toEqual(new Set([1]));
  const [requests] = byClient('zipf', { ...options, sizes: 'lognormal' });
  expectShare(requests, ({ size }) => size > 8192, 0.5);
  expectShare(requests, ({ size }) => size > 8192 * Math.exp(1.5), 0.1587);
});

test.each([0, 0.5])('age with alpha %d has the waits and the total rate of the paper', (alpha) => {
  const [requests] = byClient('age', { caches: 1, objects: 50, alpha, beta: 10, requests: 60_000 });
  const latest = new Map();
  const waits = requests.flatMap(({ object, time }) => {
    const wait = time - latest.get(object);
    latest.set(object, time);
    return Number.isNaN(wait) ? [] : [wait];
  });
  for (const x of [1, 10, 40]) {
    expectShare(
      waits,
      (wait) => wait > x,
      alpha === 0 ? Math.exp(-x / 10) : (1 + (alpha * x) / 10) ** (-1 / alpha),
    );
  }
  expect(
    60_000 / (requests.at(-1).time - requests[0].time) / (((1 - alpha) * 50) / 10),
  ).toBeCloseTo(1, 1);
});

test("on the age process, LRU misses (1 − R/n)^(1/(1 − alpha)), the paper's w", async () => {
  const trace = await generateTrace('age', {
    caches: 1,
    objects: 5000,
    alpha: 0.7,
    requests: 150_000,
  });
  const { runs } = await replay(trace, { caches: 1, policy: 'isolated', size: 500, warmup: 5000 });
  expect(Math.abs(runs[0].latency - 0.9 ** (1 / 0.3))).toBeLessThan(0.005);
});

test('round-robin gives each client its cache, however rare its requests', async () => {
  const trace = await generateTrace('zipf', { rate: '1/1000/1', requests: 500 });
  const { runs } = await replay(trace, { caches: 3, assign: 'round-robin', policy: 'isolated' });
  expect(runs[0].caches.map(({ load }) => load.requests > 400)).toEqual([false, true, false]);
});

test.each(['zipf', 'geometric', 'age'])('%s repeats for a seed', (workload) => {
  const log = (seed) => [...generateLog(workload, { requests: 300, seed })].join('');
  expect(log(5)).toBe(log(5));
  expect(log(5)).not.toBe(log(6));
});

test.each([
  ['ircache', { skew: 1 }, /takes no --skew/],
  ['zipf', { alpha: 0.5 }, /takes no --alpha/],
  ['zipf', { skew: '1/2', rate: '1/2/3' }, /2 values for 3 caches/],
  ['age', { alpha: 1 }, /below 1/],
  ['age', { beta: 1, rate: 1 }, /--beta or --rate/],
  ['zifp', {}, /Did you mean zipf/],
])('%s with %j is refused', (workload, options, message) => {
  expect(() => generateLog(workload, options)).toThrow(message);
});

test('a line holds its numbers as text formatting gives them', () => {
  const whole = (max) =>
    fc.oneof(
      fc.nat(1100),
      fc.maxSafeNat().map((n) => n % max),
    );
  const requests = fc.record({
    timeMs: whole(1e13),
    elapsedMs: whole(1e9),
    client: whole(65_535),
    host: whole(4096),
    object: whole(2 ** 31),
    sizeBytes: whole(2 ** 40),
  });
  fc.assert(
    fc.property(requests, (request) => {
      const { timeMs, elapsedMs, client, host, object, sizeBytes } = request;
      const address = `10.0.${Math.floor((client + 1) / 256)}.${(client + 1) % 256}`;
      const url = `http://w${host}.synthetic.example/${scramble(~object).toString(36)}/${object}`;
      expect([...squidLog([request])].join('')).toBe(
        `${(timeMs / 1000).toFixed(3)} ${String(elapsedMs).padStart(6)} ${address} TCP_MISS/200 ${sizeBytes} GET ${url} - HIER_DIRECT/192.0.2.1 application/octet-stream\n`,
      );
    }),
  );
});

test('a rate so low that the timestamps would overflow is refused', async () => {
  await expect(generateTrace('zipf', { rate: 1e-9, requests: 500 })).rejects.toThrow(
    /^At this rate the log would run past the year 2286/,
  );
});
