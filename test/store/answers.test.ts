import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import {
  compare,
  generateTrace,
  hitRatioCurve,
  openStore,
  replay,
  table4,
} from '../../src/index.js';
import { outputOf } from '../helpers/commands.js';
import { fromRoot, scratch } from '../helpers/files.js';

const trace = await generateTrace('zipf', {
  requests: 6000,
  caches: 20,
  objects: 800,
  sizes: 'lognormal',
});
const OPTIONS = {
  policy: 'isolated,icp,carp,summary:exact:threshold=0,selfish:adapt=pid',
  delay: '0,0.8',
  seeds: 5,
};
const result = await replay(trace, OPTIONS);
const table = await table4(trace, { size: '5%/10%', warmup: 0, step: 0.25, threads: 1 });
const path = join(scratch, 'answers.db');
const store = openStore(path);
for (const each of [result, result, table, await hitRatioCurve(trace)]) store.save(trace, each);
const latencies = (policy, delay) =>
  result.runs
    .filter((run) => run.policy === policy && run.delay === delay)
    .map(({ latency }) => latency);
const mean = (values) => values.reduce((a, b) => a + b) / values.length;

test('differences are paired by seed, and a run that is stored twice counts once', () => {
  const [{ differences }] = compare(store, { baseline: 'icp' });
  const paired = latencies('carp', 0.8).map(
    (latency, seed) => latency - latencies('icp', 0.8)[seed],
  );
  const deviation = Math.sqrt(mean(paired.map((x) => (x - mean(paired)) ** 2)) * (5 / 4));
  const of = (policy, delay) =>
    differences.find((each) => each.policy === policy && each.delay === delay);
  // Student's t for four degrees of freedom.
  expect(of('carp', 0.8)).toMatchObject({
    seeds: 5,
    verdict: 'slower',
    high: expect.closeTo(mean(paired) + (2.776445 * deviation) / Math.sqrt(5), 6),
  });
  expect([of('carp', 0).verdict, of('summary:exact:threshold=0', 0).verdict]).toEqual([
    'faster',
    'same',
  ]);
});

test('at the break-even delay, a replay finds the two equal', async () => {
  const [{ breakEvens }] = compare(store, { baseline: 'icp' });
  expect(breakEvens.map(({ atFirst }) => atFirst)).toEqual(['slower', 'faster', 'same', 'unknown']);
  const { delay, peerRttMs } = breakEvens[1];
  for (const cost of [{ delay }, { peerRtt: peerRttMs }]) {
    const { summary } = await replay(trace, { policy: 'icp,carp', seeds: 5, ...cost });
    expect(summary[0].latency.mean).toBeCloseTo(summary[1].latency.mean, 10);
  }
});

test('a difference whose interval includes 0 is called noise', async () => {
  const noisy = openStore(join(scratch, 'noisy.db'));
  noisy.save(
    trace,
    await replay(trace, { policy: 'carp,carp:names=a/b/c/d', size: '100%', delay: 0.5, seeds: 8 }),
  );
  expect(await outputOf('compare', '--db', 'noisy.db')).toMatch(
    /^0.5 +carp:names=a\/b\/c\/d .*±.* 8 +within noise$/m,
  );
});

test('a baseline or a label that is not stored is refused', () => {
  expect(() => compare(store, { baseline: 'ipc' })).toThrow(/Did you mean icp/);
  expect(() => compare(store, { label: 'none' })).toThrow(/No stored replay/);
  expect(compare(store, { experiment: 1 })).toEqual(compare(store));
});

test('the views rank, judge fairness and give back the visited vectors', () => {
  expect(
    store.query('SELECT policy, seeds, latency FROM ranking WHERE rank = 1 AND delay = 0').rows,
  ).toEqual([['carp', 5, expect.closeTo(mean(latencies('carp', 0)), 12)]]);
  const own = result.runs[0].caches.map(({ latency }) => latency);
  expect(
    store.query('SELECT worst_latency, jain_index FROM fairness WHERE run_id = 1 AND delay = 0')
      .rows,
  ).toEqual([[Math.max(...own), expect.closeTo(mean(own) ** 2 / mean(own.map((x) => x * x)), 12)]]);
  expect(
    store.query('SELECT count(*), min(latency) FROM table4_vectors GROUP BY delay').rows,
  ).toEqual(table.rows.map(({ min }) => [25, expect.closeTo(min.latency, 12)]));
});

test("each of the manual's ten queries gives rows", () => {
  const queries = [
    ...readFileSync(fromRoot('docs/database.md'), 'utf8').matchAll(/```sql\n(.*?)```/gs),
  ];
  expect(queries).toHaveLength(10);
  for (const [, sql] of queries) expect(store.query(sql).rows.length, sql).toBeGreaterThan(0);
});

test('the curve equals a replay where every object fits, and is a lower bound elsewhere', async () => {
  for (const maxObject of [undefined, '20KB']) {
    const { points, exactFromBytes } = await hitRatioCurve(trace, { maxObject });
    const { runs } = await replay(trace, {
      caches: 1,
      policy: 'isolated',
      maxObject,
      size: points.map(({ sizeBytes }) => sizeBytes),
    });
    expect(points.filter(({ sizeBytes }) => sizeBytes >= exactFromBytes).length).toBeGreaterThan(
      10,
    );
    points.forEach(({ sizeBytes, hitRatio, byteHitRatio }, i) => {
      const { requests, bytes } = runs[i];
      if (sizeBytes < exactFromBytes) expect(hitRatio).toBeLessThanOrEqual(requests.local / 6000);
      else
        expect([hitRatio, byteHitRatio]).toEqual([
          requests.local / 6000,
          bytes.local / (bytes.local + bytes.origin),
        ]);
    });
  }
});
