import { join } from 'node:path';
import { expect, test } from 'vitest';
import { compare, generateTrace, htmlReport, openStore, replay } from '../../src/index.js';
import { outputOf, runHere } from '../helpers/commands.js';
import { fixture, scratch } from '../helpers/files.js';

const trace = await generateTrace('zipf', {
  requests: 4000,
  caches: 12,
  objects: 600,
  sizes: 'lognormal',
});
const path = join(scratch, 'by-setting.db');
const store = openStore(path);
const { runs, ...rest } = await replay(trace, {
  policy: 'isolated',
  evict: 'lru,fifo,gdsf',
  size: '900KB,2MB',
  seeds: 3,
});
store.save(trace, { runs, ...rest }, { label: 'rules' });

function meanLatency(size, evict) {
  const own = runs.filter((run) => run.size === size && run.evict === evict);
  return own.reduce((total, { latency }) => total + latency, 0) / own.length;
}

test('setting_ranking ranks the rules at each size, and sizes sort by their bytes', () => {
  const { rows } = store.query(
    "SELECT size, value, rank, label FROM setting_ranking WHERE setting = 'evict' ORDER BY capacity_bytes, rank",
  );
  expect(rows).toEqual(
    ['900KB', '2MB'].flatMap((size) =>
      ['lru', 'fifo', 'gdsf']
        .sort((a, b) => meanLatency(size, a) - meanLatency(size, b))
        .map((evict, i) => [size, evict, i + 1, 'rules']),
    ),
  );
  expect(store.query('SELECT DISTINCT setting FROM setting_ranking').rows.flat()).toEqual([
    'evict',
    'size',
  ]);
});

test.each([{ by: 'evict', baseline: 'fifo' }, { baseline: 'fifo' }])(
  'compare takes %j',
  (options) => {
    const comparisons = compare(store, options);
    expect(comparisons.map(({ by, baseline, settings }) => [by, baseline, settings.size])).toEqual([
      ['evict', 'fifo', '900KB'],
      ['evict', 'fifo', '2MB'],
    ]);
    expect(comparisons[1].differences.find(({ value }) => value === 'lru')).toMatchObject({
      policy: 'isolated',
      seeds: 3,
      difference: expect.closeTo(meanLatency('2MB', 'lru') - meanLatency('2MB', 'fifo'), 12),
    });
  },
);

test('a baseline may be written in any way, and with no options some setting is found', async () => {
  expect(compare(store, { by: 'size', baseline: '2048KB' })[0].differences).toMatchObject([
    { value: '900KB', verdict: 'slower' },
  ]);
  expect(await outputOf('compare', '--db', path)).toMatch(/against 900KB/);
  expect(await outputOf('compare', '--db', path, '--by', 'evict', '--csv')).toMatch(
    /^policy,.*value,by,/,
  );
  expect(() => compare(store, { by: 'ttl' })).toThrow('No two stored runs differ only in ttl');
  expect(() => compare(store, { by: 'evikt' })).toThrow('Did you mean evict?');
});

test('a proxy is compared with ideal caches, although it brings its own storage', async () => {
  const other = openStore(':memory:');
  other.save(trace, await replay(trace, { policy: 'icp', proxy: 'none,squid' }));
  expect(compare(other)).toMatchObject([
    { by: 'proxy', baseline: 'none', differences: [{ value: 'squid' }] },
  ]);
});

test('a size sweep draws the miss ratio of each rule', async () => {
  const { svg } = (await htmlReport(store)).charts.find(
    ({ file }) => file === 'miss-ratio-by-size.svg',
  );
  for (const rule of ['lru', 'fifo', 'gdsf']) expect(svg).toContain(`(${rule})`);
});

test('a comparison by proxy says what it leaves out, and that ideal caches are timed otherwise', async () => {
  const flags = [fixture('squid/formats/squid.log'), '--policy', 'isolated', '--db', 'proxies.db'];
  await outputOf('replay', ...flags, '--proxy', 'none,squid');
  await outputOf('replay', ...flags, '--proxy', 'nginx', '--size', '1MB');
  const { stderr } = await runHere(['compare', '--by', 'proxy', '--db', 'proxies.db']);
  const told = stderr.replace(/\s+/g, ' ');
  expect(told).toMatch(/1 set-up left out, for want of a run that differs only in proxy.*nginx/);
  expect(told).toContain('their latencies cannot be compared');
});

test('the report says that a winner under belady cannot be deployed', async () => {
  const own = openStore(join(scratch, 'belady.db'));
  own.save(trace, await replay(trace, { policy: 'icp', evict: 'lru,belady', size: '900KB' }));
  expect((await htmlReport(own)).html).toContain('no real cache can follow it');
  own.close();
});
