import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readTrace } from '../../src/trace/reading/read-trace.js';
import {
  column,
  common,
  json,
  logFile,
  native,
  REQUESTS,
  spelledOut,
  UNTIMED,
  warningsOf,
} from '../log/logs.js';

test('files merge by time, with ties by argument order and each file in its own order', async () => {
  const times = fc.array(fc.array(fc.nat(9), { minLength: 1 }), { minLength: 1, maxLength: 7 });
  await fc.assert(
    fc.asyncProperty(times, async (files) => {
      const queues = files.map((ats, file) =>
        ats.map((at, i) => ({ at, file, url: `/${file}/${i}` })),
      );
      const trace = await readTrace(queues.map((queue) => logFile(queue.map(native))));
      const expected = [];
      for (let left; (left = queues.filter((queue) => queue.length > 0)).length > 0;) {
        expected.push(left.reduce((a, b) => (b[0].at < a[0].at ? b : a)).shift());
      }
      expect(column(trace, 'url')).toEqual(expected.map(({ url }) => url));
      expect([...trace.source]).toEqual(expected.map(({ file }) => file));
    }),
    { numRuns: 60 },
  );
});

const halves = (first, second) => [
  logFile(REQUESTS.filter(({ at }) => at % 2 === 1).map(first)),
  logFile(REQUESTS.filter(({ at }) => at % 2 === 0).map(second)),
];

test('formats may differ, and clients are numbered in merged order', async () => {
  const trace = await readTrace(halves(json, native));
  expect(spelledOut(trace)).toEqual(REQUESTS);
  expect([...trace.client]).toEqual([0, 1, 0, 2, 1]);
});

test('a field that one file lacks is used in none', async () => {
  const trace = await readTrace(halves(common, native));
  expect(spelledOut(trace)).toEqual(UNTIMED);
  expect(warningsOf(trace)).toContain('At least one file has no elapsed times');
});

test('files without timestamps follow one another', async () => {
  const trace = await readTrace([logFile(['url,size', '/b,1']), logFile(['url,size', '/a,1'])]);
  expect(column(trace, 'url')).toEqual(['/b', '/a']);
  expect(warningsOf(trace)).toContain('one after another');
});

test('an empty file among others costs a warning', async () => {
  const trace = await readTrace([logFile(''), logFile(REQUESTS.map(native))]);
  expect(spelledOut(trace)).toEqual(REQUESTS);
  expect(trace.input.warnings).toEqual([expect.stringContaining('is empty')]);
});

test('versions follow the merged order', async () => {
  const log = (...sizes) => logFile(sizes.map(([at, size]) => native({ at, size })));
  const files = [log([0, 100], [2, 900]), log([1, 100], [3, 900])];
  expect([...(await readTrace(files, { sizeRule: 'versions' })).object]).toEqual([0, 0, 1, 1]);
});
