import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { planReplay } from '../../src/run/plan.js';
import { planTables } from '../../src/study/table4/plan.js';
import * as library from '../../src/index.js';
import { LIMITS } from '../../src/support/limits.js';
import { runHere } from '../helpers/commands.js';
import { coopcache, fromRoot, scratchFile } from '../helpers/files.js';

const text = [...library.generateLog('zipf', { requests: 2000, caches: 50 })].join('');
const log = scratchFile('small.log', text);
const trace = await library.readTrace(log);
const skews = Array.from({ length: 11 }, (_, i) => i / 10).join('/');

test('the manual states every limit, with its value', () => {
  const rows = readFileSync(fromRoot('docs/performance.md'), 'utf8').matchAll(
    /\| +([\d,]+) \| `(\w+)` +\|$/gm,
  );
  const stated = [...rows].map(([, value, name]) => [name, Number(value.replaceAll(',', ''))]);
  expect(stated.sort()).toEqual(Object.entries(LIMITS).sort());
});

// The log does not exist, so these are refused before it is read.
test.each([
  ['replay none.log --size 1..1000 --delay 0..1..0.0001', /40,004,000 results/],
  ['replay none.log --caches 65535 --seeds 10000', /40,000 results for up to 65,535 caches/],
  ['replay none.log --interval 0.01% --seeds 10000', /10,000 intervals would take/],
  ['replay none.log --interval 0.001%', /100,000 intervals; the limit is 10,000/],
  ['replay none.log --peer-rtt 1..1e5,1..1e5,1..1e5', /--peer-rtt has 300,000 values/],
  ['replay none.log --policy carp:points=1..1e5,1..1e5,1..1e5', /--policy has 300,000 values/],
  ['curve none.log --size 1..1e5,1..1e5,1..1e5', /--size has 300,000 values/],
  ['advise none.log --seeds 10000', /110,000 runs/],
  ['table4 none.log --delay 0..1..0.00002', /200,004 searches/],
  ['table4 none.log --delay 0..1..0.01 --starts 1000', /101,000 searches/],
  ['table4 none.log --delay 0..1..0.001 --seeds 10000', /10,000 tables of 1,001 delays/],
  ['table4 none.log --caches 10000', /10,000 caches would take/],
  ['table4 none.log --caches 7 --search exhaustive', /107,213,535,210,701/],
  ['model lru --size 1..10001 --check', /10,001 combinations/],
  ['model lru --check --requests 2e9', /--requests/],
  ['generate zipf --objects 1e8 --caches 65535', /6,553,500,000,000 pairs/],
  ['generate age --objects 1e8 --caches 2', /200,000,000 pairs/],
  [`generate zipf --objects 1e8 --skew ${skews}`, /1,100,000,000 in all/],
])('%s is refused', async (command, message) => {
  const { status, stderr } = await runHere(command.split(' '));
  expect(stderr).toMatch(message);
  expect(status).toBe(2);
});

test.each([
  [() => library.replay(trace, { size: '1..1000', delay: '0..1..0.0001' }), /40,004,000/],
  [
    () => library.replay(trace, { caches: 5001, policy: 'carp:hash=ring:points=1e4' }),
    /50,010,000/,
  ],
  [() => library.table4(trace, { delay: '0..1..0.00002' }), /200,004/],
  [() => library.advise(trace, { seeds: 10_000 }), /110,000/],
  [() => library.generateTrace('zipf', { requests: 2e9 }), /2,000,000,000 requests/],
])('the library refuses %s', async (call, message) => {
  const error = await call().catch((thrown) => thrown);
  expect(error).toBeInstanceOf(library.UsageError);
  expect(error.message).toMatch(message);
});

test('large jobs that fit are accepted', async () => {
  const planTable4 = async (options) => (await planTables(options, 'none'))[0];
  expect((await planReplay({ caches: 65_535 })).groups).toHaveLength(1);
  expect((await planReplay({ size: '1..10', delay: '0..1..0.0001' })).delays).toHaveLength(10_001);
  expect((await planTable4({ delay: '0..0.49..0.01', starts: 1000 })).delays).toHaveLength(50);
  await expect(planTable4({ delay: '0..0.5..0.01', starts: 1000 })).rejects.toThrow('51,000');
});

describe('sweep --check', () => {
  const check = (file) =>
    runHere(['sweep', scratchFile('s.json', JSON.stringify({ logs: [log], ...file })), '--check']);
  // 4 policies × 25 sizes × 1,000 delays.
  const experiment = { size: '1..25', delay: '0.001..1..0.001' };

  test('accepts a file with exactly as many results as the limit', async () => {
    const file = { logs: Array(50).fill(log), experiments: [experiment, experiment] };
    expect((await check(file)).status).toBe(0);
  });

  test.each([
    [{ size: '1..1000', delay: '0..1..0.0001' }, /40,004,000 results/],
    [
      { logs: Array(50).fill(log), experiments: [experiment, experiment, {}] },
      /experiment 3: The file makes 10,000,200 results/,
    ],
    [{ command: 'table4', size: '1..101', seeds: 100 }, /10,100 tables/],
    [{ logs: [{ generate: 'zipf', requests: 1e9 }] }, /1,000,000,000 requests/],
  ])('refuses file %#', async (file, message) => {
    expect(await check(file)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  });
});

describe('under a small heap', () => {
  const capped = (megabytes, command) =>
    coopcache(command.split(' '), {
      env: { ...process.env, NODE_OPTIONS: `--max-old-space-size=${megabytes}` },
    });

  test.each([
    [256, 'replay small.log --caches 65535'],
    [64, 'replay small.log --interval 5ms --size 1..20'],
    [64, 'replay small.log --caches 5000 --policy tree:fanout=1/1/1/1/1'],
    [64, 'model duplication --curves 1001 --delay 0..1..0.0001'],
    [64, 'generate age --objects 1e7'],
    [32, 'table4 small.log --size 5% --warmup 0 --caches 12 --starts 1 --seeds 50 --threads 1'],
  ])('of %i MB, %s is refused with the way out', (megabytes, command) => {
    const { status, stderr } = capped(megabytes, command);
    expect(stderr).toMatch(/would take about .* NODE_OPTIONS=--max-old-space-size=\d+/);
    expect(status).toBe(2);
  });

  test('the heap that a refusal names is enough', () => {
    const command = 'replay small.log --caches 100 --delay 0..1..0.004 --threads 1';
    const [, megabytes] = /size=(\d+)/.exec(capped(48, command).stderr);
    expect(capped(megabytes, command).status).toBe(0);
  });

  test("a step that its log makes too large does not stop a sweep's other steps", () => {
    const experiments = [{ interval: '5ms', size: '1..20' }, { policy: 'icp' }];
    scratchFile('two.json', JSON.stringify({ logs: [log], experiments }));
    const { status, stdout } = capped(64, 'sweep two.json --json');
    expect(JSON.parse(stdout).steps).toMatchObject([{ failed: 1 }, { done: 1 }]);
    expect(status).toBe(1);
  });
});
