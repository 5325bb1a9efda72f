import fc from 'fast-check';
import { expect, test } from 'vitest';
import { generateLog, runModel, UsageError } from '../../src/index.js';
import { MODEL_NAMES } from '../../src/model/registry.js';
import { modelToRows, renderModel } from '../../src/report/terminal/model.js';
import { outputOf, runHere } from '../helpers/commands.js';
import { scratchFile } from '../helpers/files.js';
import { expectNear } from './solve.js';

const model = (line) => outputOf('model', ...line.split(' '));

test('one value each prints one object, and a list prints an array', async () => {
  const one = JSON.parse(
    await model('sharing --objects 1000 --zipf 0.75/0.5/1 --size 8/8/8 --ranks 1,10 --json'),
  );
  expectNear(one.hit[0], [0.365, 0.0776], 0.001);
  const many = JSON.parse(
    await model('duplication --size 500/300..400..100 --delay 0.2,0.5 --json'),
  );
  expect(many.map(({ size, delay }) => [size[1], delay])).toEqual([
    [300, 0.2],
    [300, 0.5],
    [400, 0.2],
    [400, 0.5],
  ]);
});

test('fits a log, checks it and prints CSV', async () => {
  const log = scratchFile(
    'zipf.log',
    [...generateLog('zipf', { objects: 200, requests: 5000 })].join(''),
  );
  const [names, ...rows] = (await model(`random --fit ${log} --size 10,20 --check --csv`))
    .trim()
    .split('\n');
  expect(names.split(',')).toEqual(
    expect.arrayContaining(['size_1', 'miss', 'fit_distance', 'check_miss_error']),
  );
  expect(rows).toHaveLength(2);
});

test('a size in bytes is shown with the lengths that it implies, and has its byte miss', async () => {
  const log = scratchFile('sized.log', [...generateLog('ircache', { requests: 500 })].join(''));
  expect(await model(`lru --fit ${log} --size 1MB`)).toMatch(/--size 1048576 --lengths log$/m);
  expect(await model(`lru --fit ${log} --size 100,1MB`)).toContain('byte miss');
});

test('a mistake ends with status 2 and no output', async () => {
  const { status, stdout, stderr } = await runHere(['model', 'duplication', '--alpha', '1']);
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(/--alpha: "1" is not a number above 0 and below 1/);
});

test.each([
  ['duplication', { size: '3000/2000' }, /--size.*--objects/],
  ['duplication', { size: '1/2/3' }, /--size has 3 values/],
  ['duplication', { size: '64MB' }, /--size.*number of objects/],
  ['duplication', { delay: 1.5 }, /--delay/],
  ['duplication', { region: '0/401' }, /--region/],
  ['duplication', { overlap: 501 }, /--overlap/],
  ['duplication', { service: 0.1 }, /--service needs --beta/],
  ['duplication', { service: 0.1, beta: 1 }, /unstable/],
  ['duplication', { service: 0.03, beta: 1, region: '500/0' }, /unstable/],
  ['duplication', { alfa: 0.5 }, /Unknown parameter "alfa"/],
  ['sharing', { size: '500/8' }, /condition \(15\)/],
  ['sharing', { size: 50, lengths: '1/60' }, /every object must fit/],
  ['sharing', { ranks: 1001 }, /--ranks/],
  ['sharing', { bandwidth: 4 }, /--bandwidth/],
  ['sharing', { admit: 4 }, /--admit needs --store/],
  ['random', { objects: 10, size: 11 }, /--size 11 is more than --objects/],
  ['random', { zipf: 1, geometric: 0.5 }, /--geometric cannot go with --zipf/],
  ['random', { evict: 'lfu' }, /--evict/],
  ['selfish', { rate: '1/0' }, /--rate/],
  ['selfish', { size: 100 }, /--size/],
  ['browser', { proxy: 1950 }, /--size and --proxy/],
  ['lru', { size: '1GB' }, /needs --lengths or --fit/],
  ['lru', { lengths: 'log' }, /needs --fit/],
  ['lru', { zipf: -1 }, /--zipf/],
])('%s refuses %j', async (name, parameters, message) => {
  const error = await runModel(name, parameters).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(UsageError);
  expect(error.message).toMatch(message);
});

test.each(MODEL_NAMES)('the tables of %s fit 100 columns', async (name) => {
  const results = await runModel(name, {
    objects: '5000,6000',
    ...(name === 'sharing' && { caches: 12 }),
  });
  const text = renderModel(name, results) + renderModel(name, results.slice(1));
  expect(Math.max(...text.split('\n').map(({ length }) => length))).toBeLessThanOrEqual(100);
  expect(text).not.toMatch(/NaN|undefined|null/);
  expect(modelToRows(results).rows).toHaveLength(2);
});

const of = (...values) => fc.constantFrom(...values);
const pair = (value) => fc.tuple(value, value).map((both) => both.join('/'));
const [size, zipf, rate] = [of(1, 2, 7, 19), of(0, 1e-9, 0.5, 1, 2, 20), of(1e-9, 1, 1e9)];
const [alpha, delay] = [of(1e-9, 0.5, 0.9999, 0.999999999), of(0, 1e-12, 0.5, 1)];

// A result with a number that is not finite is an error, as is a solver that gives up.
test.each([
  ['duplication', { size: pair(size), alpha, delay, rate: pair(rate), overlap: of(0, 1) }],
  [
    'sharing',
    { size: pair(size), zipf: pair(zipf), attribution: of('independent', 'proportional') },
  ],
  ['random', { size: pair(of(1, 2, 39, 40)), zipf, evict: pair(of('random', 'lru')) }],
  ['random', { size: of(1, 2, 39, 40), geometric: of(1e-9, 0.5, 0.999999) }],
  ['selfish', { size: pair(size), zipf: pair(zipf), rate: pair(rate), delay, offset: pair(size) }],
  ['browser', { size, proxy: size, alpha, delay, clients: of(1, 1e9) }],
  ['lru', { size: of(1, 39, 1e9), zipf, lengths: of(undefined, '2/1e6') }],
])('%s answers at the edges of its domain', async (name, parameters) => {
  await fc.assert(
    fc.asyncProperty(fc.record(parameters), async (values) => {
      const results = await runModel(name, { objects: 40, ...values });
      expect(renderModel(name, results)).not.toMatch(/NaN|Infinity/);
    }),
    { numRuns: Number(process.env.RUNS ?? 12) },
  );
});
