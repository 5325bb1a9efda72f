import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { coopcache, fixture, fromRoot, scratch, scratchFile } from '../helpers/files.js';
import { logOf } from '../helpers/run.js';
import { jsonOf, outputOf, runHere } from '../helpers/commands.js';

const log = logOf([
  [0, 1, 'a', 100, 50],
  [1, 2, 'a', 100, 1],
  [2, 2, 'a', 100, 1],
  [3, 1, 'b', 300, 100],
]);
const TWO = ['--size', '1KB/1KB', '--assign', 'round-robin'];
const json = (...args) => JSON.parse(coopcache([...args, '--json']).stdout);

test('replay prints the documented JSON, writes outcomes and stores the run', async () => {
  const result = json('replay', log, ...TWO, '--policy', 'icp', '--outcomes', 'outcomes.csv');
  expect(result).toMatchObject({
    trace: { lines: 4, requests: 4, objects: 2, clients: 2, malformed: 0, skipped: {} },
    runs: [
      {
        policy: 'icp',
        delay: 0.2,
        latency: 0.64,
        requests: { local: 1, peer: 1, origin: 2 },
        bytes: { local: 100, peer: 100, origin: 400 },
        caches: [{ latency: 1 }, { latency: 0.1, requests: { local: 1, peer: 1, origin: 0 } }],
      },
    ],
  });
  expect(readFileSync(join(scratch, 'outcomes.csv'), 'utf8')).toBe(
    'request,cache,outcome,served_by\n1,1,origin,\n2,2,peer,1\n3,2,local,2\n4,1,origin,\n',
  );
  expect(await jsonOf('sql', 'SELECT policy, delay, latency FROM results')).toEqual([
    { policy: 'icp', delay: 0.2, latency: 0.64 },
  ]);
  expect(await jsonOf('runs')).toMatchObject([
    { run_id: 1, policy: 'icp', size: '1KB/1KB', assign: 'round-robin' },
  ]);
  expect(coopcache(['export']).stdout).toMatch(
    /^run_id,policy,delay,latency,.*\n1,icp,0.2,0.64,.*\n$/,
  );
});

test('table4 prints the documented JSON', () => {
  const { search, rows } = json(
    'table4',
    log,
    ...TWO,
    '--warmup',
    '0',
    '--step',
    '0.5',
    '--delay',
    '0.2',
    '--search',
    'exhaustive',
    '--no-db',
  );
  expect(search).toMatchObject({ method: 'exhaustive', replays: 9, space: 9 });
  expect(rows).toMatchObject([
    {
      delay: 0.2,
      zero: { latency: 0.68, dup: [0, 0] },
      unmonitored: { latency: 0.64, dup: [1, 1] },
      equilibrium: { latency: 0.64, regret: 0 },
      min: { latency: 0.64 },
      max: { latency: 0.68 },
    },
  ]);
});

test('the tables show levels, traffic, time and what Squid logged, within 100 columns', async () => {
  const { stdout } = await runHere([
    'replay',
    fixture('squid/recorded/disk-icp'),
    '--assign',
    'by-file',
    '--peer',
    '127.0.0.11,127.0.0.12,127.0.0.13',
    '--size',
    '4MB',
    '--storage',
    'squid-disk',
    '--policy',
    'icp,summary,tree',
    '--interval',
    '25%',
    '--per-cache',
    '--no-db',
  ]);
  expect(stdout).toMatch(/^icp +22\.\d% \(22\.4%\) +11\.\d% \(11\.0%\) +66\.\d% \(66\.6%\)$/m);
  for (const title of ['Each level', 'Between caches', 'Each cache', 'Hits over time'])
    expect(stdout).toContain(title);
  expect(stdout.split('\n').filter((line) => line.length > 100)).toEqual([]);
});

test('text that looks like a formula stays text in CSV', async () => {
  const named = scratchFile('=1+1.log', readFileSync(log));
  await outputOf('replay', named, '--policy', 'icp', '--db', 'formula.db');
  expect(await outputOf('export', '--db', 'formula.db')).toContain(",'=1+1.log,");
});

test.each([
  [['replay', log, '--sise', '1'], 2, /Did you mean --size/],
  [['replay', 'missing.log', '--policy', 'nope'], 2, /Unknown policy "nope"/],
  [['replay', log, '--policy', 'icp', '--outcomes', log], 2, /would overwrite/],
  [['curve', 'missing.log', '--size', 'big'], 2, /--size/],
  [['table4', log, '--step', '0.3'], 2, /--step must divide 1/],
  [['replay', 'missing.log'], 1, /Cannot read missing.log/],
  [['replay', scratchFile('junk.log', 'no log\nat all\n')], 1, /junk.log/],
  [['table4', log], 1, /warm-up of 25,000 requests/],
  [
    ['replay', fixture('squid/formats/common.log'), '--peer-rtt', '5ms', '--threads', '2'],
    1,
    /--origin-time/,
  ],
])('%j fails with status %i, no stack trace and nothing stored', async (args, status, message) => {
  const result = coopcache([...args, '--db', 'failed.db']);
  expect(result).toMatchObject({ status, stdout: '', stderr: expect.stringMatching(message) });
  expect(result.stderr).not.toMatch(/^\s+at /m);
  const opened = existsSync(join(scratch, 'failed.db'));
  expect(opened ? await jsonOf('sql', 'SELECT id FROM traces', '--db', 'failed.db') : []).toEqual(
    [],
  );
});

test('sql names a missing database, and does not make one', () => {
  expect(coopcache(['sql', 'SELECT 1', '--db', 'none.db'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('no database at none.db'),
  });
  expect(existsSync(join(scratch, 'none.db'))).toBe(false);
});

test('generate feeds inspect through a pipe', () => {
  const input = coopcache(['generate', 'zipf', '--requests', '500', '--caches', '3']).stdout;
  expect(JSON.parse(coopcache(['inspect', '-', '--json'], { input }).stdout).trace).toMatchObject({
    requests: 500,
    clients: 3,
  });
});

test('the demo gives advice for Squid, and its best policy changes with the delay', async () => {
  expect(coopcache(['demo', '--db', 'demo.db'])).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/synthetic.*advise web.log.*Deploy.*as Squid.*cache_peer/s),
  });
  expect(readFileSync(join(scratch, 'coopcache-demo.html'), 'utf8')).toMatch(
    /Deploy.*web\.log \(headers\).*synthetic traffic.*<svg.*coopcache generate ircache/s,
  );
  const best = await jsonOf(
    'sql',
    '--db',
    'demo.db',
    "SELECT policy, min(latency) FROM results WHERE command = 'replay' GROUP BY delay",
  );
  expect(new Set(best.map(({ policy }) => policy)).size).toBeGreaterThan(1);
});

test("a model's check is stored, and the report says how to repeat it", async () => {
  const args = [
    'model',
    'random',
    '--objects',
    '200',
    '--size',
    '10',
    '--requests',
    '2000',
    '--check',
  ];
  const [figure] = (await jsonOf(...args, '--db', 'model.db')).check.figures;
  expect(
    (await jsonOf('sql', '--db', 'model.db', 'SELECT predicted, replayed FROM model_checks'))[0],
  ).toEqual({ predicted: figure.model, replayed: figure.replay });
  await outputOf('report', '--db', 'model.db', '-o', 'model.html');
  const text = readFileSync(join(scratch, 'model.html'), 'utf8').replace(/<\/?span>/g, '');
  expect(text).toContain(`coopcache ${args.join(' ')}`);
});

test('a thread requires no ES module, since ending it meanwhile would abort the process', () => {
  const spy = scratchFile(
    'spy.cjs',
    `const { prototype } = require('node:module');
    const real = prototype.require;
    prototype.require = function (id) {
      if (id.startsWith(${JSON.stringify(fromRoot('dist'))})) require('node:fs').writeSync(2, 'required ' + id + '\\n');
      return real.call(this, id);
    };`,
  );
  const env = { ...process.env, NODE_OPTIONS: `--require ${JSON.stringify(spy)}` };
  const { stderr } = coopcache(['replay', log, '--threads', '2', '--no-db'], { env });
  expect(stderr).toMatch(/^required .*\.cjs$/m);
  expect(stderr).not.toMatch(/^required .*\.js$/m);
});
