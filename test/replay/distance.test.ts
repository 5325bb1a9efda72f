import { expect, test } from 'vitest';
import { replay } from '../../src/index.js';
import { waypointDelays } from '../../src/replay/waypoint.js';
import { Random } from '../../src/support/random.js';
import { scratchFile } from '../helpers/files.js';
import { traceOf } from '../helpers/run.js';

// Cache 2 has a peer hit at 1, 11, 21 and 31 seconds.
const trace = await traceOf(
  [0, 1, 2, 3].flatMap((i) => [
    [10 * i, 1, i],
    [10 * i + 1, 2, i],
  ]),
);
const farCache = async (options) =>
  (
    await replay(trace, {
      size: '1KB/1KB',
      assign: 'round-robin',
      policy: 'icp',
      delay: 0.1,
      ...options,
    })
  ).runs[0].caches[1];
const inFile = (text) => ({ distance: `2@${scratchFile('course.csv', text)}` });

test.each([
  '11,0.5\n30,0.9\n',
  'time_ms,delay\n11000,0.5\n30000,0.9\n',
  'Time (minutes),delay\n0.1,0.5\n0.5,0.9\n',
  '\ufefftime;delay\r\n0,5min;0,9\r\n11s;50%\r\n',
  '2023-11-14T22:13:31,0.5\n90%,0.9',
])("a file replaces a cache's delay from each time on: %j", async (text) => {
  expect(await farCache(inFile(text))).toMatchObject({
    latency: expect.closeTo((0.1 + 0.5 + 0.5 + 0.9) / 4, 12),
    responseMs: { p50: 50, p99: 90 },
  });
});

test.each([
  ['0,0.5\n10,far\n', /course.csv:2: the delay/],
  ['0,2,0.5\n', /course.csv:1: expected a time and a delay/],
  ['1h,0.5\n', /after the log's end/],
  ['time,delay\n', /course.csv/],
])('a bad file is refused: %j', async (text, message) => {
  await expect(farCache(inFile(text))).rejects.toThrow(message);
});

test.each([
  ['waypoint', /a cache and a course/],
  ['3@waypoint', /beyond the 2 caches/],
  ['2@waypoint:sped=1', /Did you mean speed/],
  ['2@waypoint:speed=0', /speed above 0/],
])('--distance %s is refused', async (distance, message) => {
  await expect(farCache({ distance })).rejects.toThrow(message);
});

test("waypoints give the mean and deviation of the paper's Table 1, and move no faster than the speed", () => {
  const delayAt = waypointDelays({ radius: 1000, min: 0, speed: 20, pause: 0 }, new Random(1));
  const costs = Array.from({ length: 500_000 }, (_, time) => 2 * delayAt(time));
  const mean = costs.reduce((a, b) => a + b) / costs.length;
  const deviation = Math.sqrt(
    costs.reduce((sum, cost) => sum + (cost - mean) ** 2, 0) / costs.length,
  );
  // The table's three rows have means of 0.62 to 0.67, and deviations of 0.45 to 0.49.
  expect(mean).toBeCloseTo(0.65, 1);
  expect(deviation).toBeCloseTo(0.47, 1);
  const radii = costs.map((cost) => 1000 * Math.sqrt(cost / 2));
  expect(radii.slice(1).every((radius, i) => Math.abs(radius - radii[i]) <= 20.001)).toBe(true);
});
