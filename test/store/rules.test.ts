import { join } from 'node:path';
import { expect, test } from 'vitest';
import { jsonOf } from '../helpers/commands.js';
import { coopcache, fixture, scratch, scratchFile } from '../helpers/files.js';
import { reportOn } from '../report/stored.js';

const log = fixture('squid/recorded/disk-single/c1.log.gz');

test('a sweep adds the bound to stored runs, and SQL and the report show the gap', async () => {
  const db = ['--db', 'bound.db'];
  const skipped = async (more) => {
    const file = scratchFile(
      'bound.yaml',
      `logs: [${JSON.stringify(log)}]\npolicy: icp\nadmit: nth=2\n${more}`,
    );
    return (await jsonOf('sweep', file, ...db)).steps[0].skipped;
  };
  expect([await skipped(''), await skipped('bound: true'), await skipped('bound: true')]).toEqual([
    0, 0, 1,
  ]);
  const words = ['--policy', 'icp', '--admit', 'nth=2', '--bound', '--no-db'];
  const [{ bound, latency, requests }] = (await jsonOf('replay', log, ...words)).runs;
  expect(
    await jsonOf('sql', 'SELECT admit, latency_gap, hit_ratio_gap FROM results', ...db),
  ).toEqual([
    {
      admit: 'nth=2',
      latency_gap: latency - bound.latency,
      hit_ratio_gap: expect.closeTo(bound.hitRatio - 1 + requests.origin / 20_000, 12),
    },
  ]);
  expect((await reportOn(join(scratch, 'bound.db'))).rows('latency').at(-1)).toEqual([
    'icp',
    ...[latency, bound.latency, latency - bound.latency].map((each) => each.toFixed(4)),
  ]);
});

test("no ranking mixes the runs from before and after a rule's edit", async () => {
  const db = ['--db', 'edits.db'];
  const skipped = (answer, policy) => {
    const source = `import { defineAdmission } from 'coopcache';
      export default defineAdmission({ name: 'mine', start: () => () => ${answer} });`;
    const file = scratchFile(
      'own.yaml',
      `logs: [${JSON.stringify(log)}]\nadmit: mine\npolicy: ${policy}`,
    );
    const { stdout } = coopcache([
      'sweep',
      file,
      '--plugin',
      scratchFile('mine.mjs', source),
      ...db,
      '--json',
    ]);
    return JSON.parse(stdout).steps[0].skipped;
  };
  const ranked = () => jsonOf('sql', 'SELECT policy, hit_ratio > 0 AS hits FROM ranking', ...db);
  expect([skipped(true, 'icp,carp'), skipped(false, 'icp'), skipped(false, 'icp')]).toEqual([
    0, 0, 1,
  ]);
  expect(await ranked()).toEqual([{ policy: 'icp', hits: 0 }]);
  expect(skipped(true, 'carp')).toBe(0);
  expect(await ranked()).toContainEqual({ policy: 'carp', hits: 1 });
});
