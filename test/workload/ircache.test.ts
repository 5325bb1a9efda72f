import { expect, test } from 'vitest';
import { describeTrace, generateLog } from '../../src/index.js';
import { syntheticTrace } from '../helpers/synthetic.js';

test("the full-size log has the totals of the paper's", async () => {
  const trace = await syntheticTrace(423_968);
  expect(trace.counts).toEqual({
    lines: 423_968,
    requests: 423_968,
    objects: 207_206,
    clients: 160,
    malformed: 0,
    skipped: {},
  });
  const { objectBytes, requestsPerClient } = describeTrace(trace);
  expect(objectBytes.min / 1024).toBeCloseTo(0.2, 2);
  expect(objectBytes.mean / 1024).toBeCloseTo(26.71, 2);
  expect(objectBytes.max).toBe(129 * 2 ** 20);
  expect(requestsPerClient.max).toBe(87_390);
  expect(Math.abs(requestsPerClient.median - 199)).toBeLessThan(5);
  expect(trace.input.warnings).toEqual([]);
});

test('a seed gives one log, of any length', () => {
  const text = (seed) => [...generateLog('ircache', { requests: 777, seed })].join('');
  const first = text(1);
  expect(first.split('\n')).toHaveLength(778);
  expect(text(1)).toBe(first);
  expect(text(2)).not.toBe(first);
});
