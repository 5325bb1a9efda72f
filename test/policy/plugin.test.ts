import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { missedAt, NO_COPY, registerPolicy, replay } from '../../src/index.js';
import { jsonOf } from '../helpers/commands.js';
import { coopcache, fixture, fromRoot, scratch, scratchFile } from '../helpers/files.js';
import { traceOf } from '../helpers/run.js';
import { reportOn } from '../report/stored.js';

// The scratch folder stands for a user's project that has installed the package.
mkdirSync(join(scratch, 'node_modules'));
symlinkSync(fromRoot(''), join(scratch, 'node_modules/coopcache'), 'junction');
scratchFile('package.json', '{ "type": "module" }');
scratchFile('access.log', readFileSync(fixture('squid/recorded/disk-single/c1.log.gz')));
const programsIn = (page) =>
  [...readFileSync(fromRoot(page), 'utf8').matchAll(/```js\n(.*?)```/gs)].map((match) => match[1]);
const [policy] = programsIn('docs/guides/compare-policies.md');
const [firstProgram, program] = programsIn('docs/library.md');
scratchFile('neighbour.js', policy);

const replayWith = (plugin, policies) =>
  coopcache([
    'replay',
    'access.log',
    '--plugin',
    plugin,
    '--policy',
    policies,
    '--caches',
    '2',
    '--threads',
    '2',
    '--no-db',
    '--json',
  ]);

test("with two caches, the manual's policy equals ICP without refreshes", () => {
  const { stdout } = replayWith(
    'neighbour.js',
    'neighbour:keep=1,0,icp:refresh=none,icp:refresh=none:proxy-only',
  );
  const [keeping, passing, icp, proxyOnly] = JSON.parse(stdout).runs;
  expect([keeping.requests, passing.requests]).toEqual([icp.requests, proxyOnly.requests]);
  expect(keeping.requests.peer).toBeGreaterThan(0);
  expect(keeping.detours).toBe(keeping.requests.origin);
});

test("the manual's program runs it through the library", () => {
  const { stdout } = spawnSync(process.execPath, [scratchFile('compare.js', program)], {
    cwd: scratch,
    encoding: 'utf8',
  });
  expect(stdout).toMatch(/^icp 0\.\d+\nneighbour:keep=0.5 0\.\d+\n$/);
});

test.each([
  [
    "{ name: 'x', parameters: {}, start: () => (cache) => cache }",
    /x failed at request 1: it says that cache \d served an object that it did not hold/,
  ],
  [
    "{ name: 'x', parameters: {}, start: (site) => () => site.group.touch() }",
    /\(faulty.js:1\): .*touch is not/,
  ],
  ["{ name: 'icp', parameters: {}, start() {} }", /already a policy named icp/],
  ['3', /needs a name/],
  ['{', /Cannot load a policy/],
])('a faulty policy stops the run: %s', (source, message) => {
  const { status, stderr } = replayWith(scratchFile('faulty.js', `export default ${source}`), 'x');
  expect(stderr).toMatch(message);
  expect(status).toBe(1);
});

test.each(
  [
    [() => undefined, /returned no verdict/],
    [() => missedAt(undefined), /missedAt\(cache, wastedHops\) got undefined/],
    [({ network }) => network.announce(0, 10, 0.5), /got 0.5/],
    [({ plot }) => plot('q', 0, 0, NaN), /figure q is NaN/],
    [
      ({ onEnd }) => (onEnd(() => ({ details: { x: NaN } })), missedAt(0)),
      /failed at the end.*figure x/,
    ],
    [() => missedAt(9), /names cache 9, and the last is 3/],
    [({ group }, cache, object) => group.use(object), /group.use\(copy\) got 0/],
    [({ group }) => group.evict(NO_COPY), /not a copy that a cache holds/],
    [({ group }) => group.find(4, 0), /group.find\(cache, object\) got 4/],
    [({ network }, cache) => network.fetch(cache, 0), /got undefined, which is not an object/],
    [({ group }) => [group.store(0, 0), group.store(0, 0)], /already holds/],
    [
      ({ group }) => {
        group.store(0, 0);
        const [copy] = group.allCopies();
        group.evict(copy);
        group.use(copy);
      },
      /group.use\(copy\) got/,
    ],
  ].map((row, i) => [i, ...row]),
)('a wrong call stops the run, case %i', async (i, route, message) => {
  registerPolicy({ name: `wrong${i}`, parameters: {}, start: (site) => route.bind(null, site) });
  const trace = await traceOf([[0, 1, 'a']]);
  await expect(replay(trace, { policy: `wrong${i}`, size: '1MB' })).rejects.toThrow(message);
});

test('a plugin needs no installed package, and runs unless --policy says otherwise', () => {
  const outside = mkdtempSync(join(tmpdir(), 'coopcache-test-'));
  onTestFinished(() => rmSync(outside, { recursive: true }));
  writeFileSync(join(outside, 'neighbour.mjs'), policy);
  const { stdout } = coopcache([
    'replay',
    'access.log',
    '--plugin',
    join(outside, 'neighbour.mjs'),
    '--no-db',
    '--json',
  ]);
  expect(JSON.parse(stdout).runs.map((run) => run.policy)).toEqual([
    'isolated',
    'icp',
    'carp',
    'two-exit',
    'neighbour',
  ]);
});

test("a sweep skips a plugin's runs only while its file is the same", () => {
  scratchFile('own.yaml', 'logs: [access.log]\npolicy: [icp, neighbour]');
  const skipped = (source) => {
    const plugin = scratchFile('edited.js', source);
    return JSON.parse(coopcache(['sweep', 'own.yaml', '--plugin', plugin, '--json']).stdout)
      .steps[0].skipped;
  };
  expect([policy, `${policy}// edited`, policy, policy].map(skipped)).toEqual([0, 1, 1, 2]);
});

test("no mean mixes the runs from before and after a plugin's edit", async () => {
  const db = ['--db', 'edits.db'];
  const stored = (source, seed, policies) => {
    const flags = [
      '--plugin',
      scratchFile('changing.js', source),
      '--policy',
      `isolated,${policies}`,
    ];
    return JSON.parse(
      coopcache(['replay', 'access.log', ...flags, '--seed', seed, ...db, '--json']).stdout,
    ).runs[1].latency;
  };
  const never = `import { FROM_ORIGIN } from 'coopcache';
    export default { name: 'neighbour', help: '', parameters: {}, start: () => () => FROM_ORIGIN };`;
  expect(stored(policy, '1,2', 'neighbour,neighbour:keep=0')).toBeLessThan(1);
  expect(stored(never, '1', 'neighbour')).toBe(1);

  const differenceIn = async (...choice) =>
    (await jsonOf('compare', ...choice, ...db)).comparisons[0].differences[0];
  expect(await differenceIn()).toMatchObject({ seeds: 1, latency: 1 });
  expect((await jsonOf('compare', ...db)).comparisons[0].outdated).toEqual(['neighbour:keep=0']);
  expect(await differenceIn('--experiment', '1')).toMatchObject({ seeds: 2 });
  expect(
    await jsonOf('sql', "SELECT seeds, latency FROM ranking WHERE policy LIKE 'neighbour%'", ...db),
  ).toEqual([{ seeds: 1, latency: 1 }]);
  const rows = (await reportOn(join(scratch, 'edits.db'))).rows('latency');
  expect(rows.filter(([name]) => name.startsWith('neighbour'))).toEqual([['neighbour', '1.0000']]);
});

test("the library page's program runs", () => {
  const { stdout } = spawnSync(process.execPath, [scratchFile('first.js', firstProgram)], {
    cwd: scratch,
    encoding: 'utf8',
  });
  expect(stdout).toMatch(/^icp 0\.\d+\ncarp 0\.\d+\n6 rows\n$/);
});
