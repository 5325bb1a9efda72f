import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { advise, compare, openStore, readTrace, replay } from '../../src/index.js';
import { renderReplay } from '../../src/report/terminal/replay.js';
import { scratchFile } from '../helpers/files.js';
import { logOf } from '../helpers/run.js';
import { syntheticTrace } from '../helpers/synthetic.js';
import { databaseOf, reportOn, withSqlite } from './stored.js';

const trace = await syntheticTrace(3000);

test('a cache that loses under some seeds is not averaged away', async () => {
  const result = await replay(trace, { policy: 'carp', seeds: 6, delay: 0.4 });
  const losses = result.runs.map(({ caches }) => caches.filter((cache) => cache.mistreated));
  const seeds = losses.filter(({ length }) => length > 0).length;
  expect(seeds).toBeGreaterThan(0);
  const worst = Math.max(...losses.flat().map(({ costRatio }) => costRatio));
  const report = await reportOn(databaseOf([trace, result]));
  const [[, losers, , gain]] = report.rows('caches');
  expect(losers).toContain(`in ${seeds} of 6 seeds`);
  expect(parseFloat(gain)).toBeCloseTo(100 * (1 - worst), 0);
  expect(report.texts('.lead').join()).toContain(`in ${seeds} of 6 seeds`);
});

test.each([false, true])('free detours are pointed out; charged: %s', async (chargeDetours) => {
  const result = await replay(trace, { policy: 'carp', chargeDetours });
  const { html } = await reportOn(databaseOf([trace, result]));
  for (const text of [renderReplay(trace, result), html]) {
    expect(text.includes('--charge-detours prices')).toBe(!chargeDetours);
  }
});

test('a report of advice ranks just what the advice ranked', async () => {
  const advice = await advise(trace, { seeds: 2, proxy: 'none', size: '5%' });
  const report = await reportOn(databaseOf([trace, advice]));
  expect(report.sections).not.toContain('setups');
  expect(
    report
      .rows('latency')
      .map(([policy]) => policy)
      .sort(),
  ).toEqual(advice.ranking.map(({ policy }) => policy).sort());
});

test('logs of one name, and one log under other rules, are told apart', async () => {
  const day = (folder, seconds, objects) =>
    scratchFile(
      `${folder}/access.log`,
      readFileSync(logOf(objects.map((name) => [seconds, 1, name]))),
    );
  const traces = await Promise.all([
    readTrace(day('a', 0, ['x'])),
    readTrace(day('moved', 0, ['x'])),
    readTrace(day('b', 86_400, ['x'])),
    readTrace(day('c', 86_400, ['x', 'y'])),
    readTrace(day('d', 0, ['x']), { requests: 'all', keepQueries: true }),
  ]);
  const path = databaseOf(
    ...(await Promise.all(traces.map(async (each) => [each, await replay(each)]))),
  );
  expect(
    withSqlite(path, (db) => db.prepare('SELECT name FROM traces ORDER BY id').pluck().all()),
  ).toEqual([
    'access.log',
    'access.log',
    'access.log (2023-11-15)',
    `access.log (${traces[3].input.files[0].sha256.slice(0, 8)})`,
    'access.log (requests all, keep-queries)',
  ]);
});

test.each([
  [['access.log.1', 'access.log'], 1],
  [['a/access.log', 'b/access.log'], 0],
  [['proxy.1', 'proxy.2'], 0],
])('by-file warns of a rotated set: %j', async (names, count) => {
  const paths = names.map((name, i) =>
    scratchFile(`sets/${name}`, readFileSync(logOf([[i, 1, i]]))),
  );
  const { warnings } = await replay(await readTrace(paths), { assign: 'by-file' });
  expect(warnings.filter((text) => text.includes('rotated'))).toHaveLength(count);
});

// A digest that is never sent leaves each cache alone, so only a seed can part these two.
const TWINS = ['isolated', 'digest'];
const ran = async (policy, seed, options) => [
  trace,
  await replay(trace, { policy, seed }),
  options,
];

test('a sweep is reported with the runs that it skipped', async () => {
  const path = databaseOf(
    await ran('isolated', 1),
    await ran(TWINS, [1, 2, 3], { step: 's', label: 'z' }),
  );
  const report = await reportOn(path, {});
  const [[, first], [, second]] = report.rows('latency');
  expect(first).toBe(second);
  expect(report.texts('.lead').join()).toContain('mean of 3 seeds');
  const alone = await reportOn(path, { experiment: 2 });
  expect(alone.rows('latency')).toEqual([
    ['isolated', first],
    ['digest', first],
  ]);
  expect(alone.texts('#repeat pre')).toEqual([
    expect.stringMatching(/--policy isolated,digest .*--seed 1,2,3/),
  ]);
});

test('policies with other seeds are neither ranked against each other nor dropped unsaid', async () => {
  const store = openStore(databaseOf(await ran('isolated,icp', 1), await ran('digest', 2)));
  expect(store.query('SELECT policy, rank, seed_list FROM ranking ORDER BY policy').rows).toEqual([
    ['digest', 1, '2'],
    ['icp', 1, '1'],
    ['isolated', 2, '1'],
  ]);
  expect(compare(store)[0].unpaired).toEqual(['digest']);
  store.close();
});
