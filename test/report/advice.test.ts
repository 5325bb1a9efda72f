import { expect, test } from 'vitest';
import { advise, hitRatioCurve, readTrace, replay } from '../../src/index.js';
import { fixture } from '../helpers/files.js';
import { databaseOf, reportOn } from './stored.js';
import { icpLog, oneClientLog, SIZE } from '../study/advice/logs.js';

const FIXED = { proxy: 'none', assign: 'round-robin', size: SIZE, threads: 1 };
const trace = await readTrace(icpLog());
const advice = await advise(trace, FIXED);

test('the report opens with the verdict, and has the table, charts, flips and lines', async () => {
  const report = await reportOn(databaseOf([trace, advice]));
  expect([...report.texts('h1'), ...report.texts('.lead p')]).toEqual(advice.summary);
  expect(report.sections.slice(0, 2)).toEqual(['advice', 'config']);
  // Of an object's 60 requests, ICP fetches 1 in 100 ms and hops 3 times in 20 ms.
  expect(report.rows('advice')[0]).toEqual(['ICP', '2 KB', '2.7 ms', '98.3%', '98.3%']);
  // Its 1 + 3D is within 1% of the 4 fetches of caches alone from D = 0.987 on.
  expect(report.texts('#advice p').join()).toContain('standing alone above D=0.99.');
  expect(report.texts('#advice p')).toEqual(expect.arrayContaining(advice.notes));
  expect(report.texts('#config pre')[0]).toMatch(/^cache_peer 192\.0\.2\.2 sibling/m);
  const charts = report.charts.slice(0, 2);
  expect(charts.map(({ file }) => file)).toEqual(['advice-size.svg', 'advice-delay.svg']);
  for (const { svg } of charts) {
    expect(svg).toContain('aria-label="rule"');
    expect(svg).not.toMatch(/NaN|Infinity|undefined|null/);
  }
});

test('where advice cannot tell, nothing on the page names a winner', async () => {
  const lone = await readTrace(oneClientLog());
  const report = await reportOn(databaseOf([lone, await advise(lone, FIXED)]));
  expect(report.texts('h1')).toEqual([expect.stringContaining('cannot tell')]);
  expect(report.sections).toEqual(['repeat']);
});

test('the newest advice leads, before earlier advice and later replays', async () => {
  const newer = await advise(trace, { ...FIXED, size: '10GB' });
  const replayed = await replay(trace, { ...FIXED, policy: 'isolated,icp' });
  const report = await reportOn(databaseOf([trace, advice], [trace, newer], [trace, replayed]));
  expect(report.texts('h1')).toEqual([newer.summary[0]]);
  expect(report.texts('#config pre')[0]).toContain("fills only 3.9 KB of this cache's 10 GB");
  expect(report.rows('earlier').map(([words]) => words)).toEqual([advice.summary[0]]);
  expect(report.texts('#others h3')).toEqual(['At D = 0.2, icp is fastest']);
});

test('every warning is shown once at the top, with its experiments unless all have it', async () => {
  const [replayed, curve] = [await replay(trace, FIXED), await hitRatioCurve(trace)];
  const path = databaseOf(
    [trace, { ...replayed, warnings: ['Of all.', 'Of <b>one</b>,\n  in two lines.'] }],
    [trace, { ...curve, warnings: ['Of all.'] }],
    [trace, { ...replayed, warnings: ['Of all.', 'Of a sweep.'] }, { step: 's', label: 'l' }],
  );
  expect((await reportOn(path)).texts('header .warnings li')).toEqual([
    'Of all.',
    'Of a sweep. (Experiment 3)',
    'Of <b>one</b>,\n  in two lines. (Experiment 1)',
  ]);
});

test('a set-up that advice replayed on one seed only is not shown as a winner of its own', async () => {
  const web = await readTrace(fixture('squid/web/single-24MB/c1.log.gz'));
  const advice = await advise(web, { size: '8MB', seeds: 2, threads: 1 });
  expect(advice.runs.filter(({ policy }) => policy === 'digest')).toHaveLength(1);
  const { html } = await reportOn(databaseOf([web, advice]));
  expect(html).toContain('<section id="latency">');
  expect(html).not.toContain('The set-ups side by side');
});
