// Which files a command may replace.
import {
  closeSync,
  existsSync,
  linkSync,
  openSync,
  readdirSync,
  readFileSync,
  symlinkSync,
} from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { beforeAll, describe, expect, test } from 'vitest';
import { readTrace, replay, saveTrace } from '../../src/index.js';
import { outputOf, runHere } from '../helpers/commands.js';
import { coopcache, fixture, fromRoot, scratch, scratchFile } from '../helpers/files.js';
import { native, REQUESTS, text } from '../log/logs.js';

const LOG = text(REQUESTS.map(native));
const REPLAY = 'replay --policy icp --caches 2 --size 1MB --no-db';
const at = (name) => join(scratch, name);
const run = (line) => runHere(line.split(' '));
const succeed = (line) => outputOf(...line.split(' '));

async function expectRefused(line, file, message) {
  const before = readFileSync(at(file));
  const { status, stderr } = await run(line);
  expect(stderr).toMatch(message);
  expect(status).toBe(2);
  expect(readFileSync(at(file)).equals(before)).toBe(true);
}

beforeAll(async () => {
  scratchFile('in.log', LOG);
  scratchFile('not-a.log', 'nothing to read\n');
  await succeed('replay in.log --caches 2 --size 1MB --delay 0,0.5');
});

const WRITERS = [
  'ingest in.log -o',
  'ingest in.log --as csv -o',
  'ingest in.log --as oracleGeneral -o',
  `${REPLAY} in.log --outcomes`,
  'generate zipf --requests 2000 -o',
  'export -o',
  'export --json -o',
  'report -o',
];

describe.each(WRITERS.map((line, i) => [line, `out-${i}`]))('%s', (line, file) => {
  test('keeps a log, and replaces it with --force', async () => {
    scratchFile(file, LOG);
    await expectRefused(`${line} ${file}`, file, /which is not .*--force/);
    await succeed(`${line} ${file} --force`);
    expect(readFileSync(at(file), 'utf8')).not.toBe(LOG);
  });

  test('replaces an empty file, and then its own', async () => {
    scratchFile(file, '');
    await succeed(`${line} ${file}`);
    await succeed(`${line} ${file}`);
    expect(readFileSync(at(file)).length).toBeGreaterThan(0);
  });

  test("keeps another command's output", async () => {
    await succeed(`${line.startsWith('export') ? 'ingest in.log' : 'export'} -o other-${file}`);
    await expectRefused(`${line} other-${file}`, `other-${file}`, /--force/);
  });

  test('never replaces a database or its write-ahead log', async () => {
    scratchFile('copy.db', readFileSync(at('coopcache.db')));
    scratchFile('copy.db-wal', 'changes');
    await expectRefused(`${line} copy.db --force`, 'copy.db', /is a database/);
    await expectRefused(`${line} copy.db-wal --force`, 'copy.db-wal', /part of a database/);
  });
});

test.each([
  ['demo -o', LOG],
  ['generate zipf -o', gzipSync(LOG)],
  ['report -o', '<!doctype html>\n<html>\n<title>My notes on coopcache: one</title>'],
  ['export -o', 'url,size\n/a,1\n'],
  ['ingest in.log -o', 'time,object,size,elapsed_ms\n1,/a,2,3\n'],
  // One oracleGeneral record, of the object 70,000.
  ['ingest in.log -o', Buffer.from(`01000000701101000000000009000000${'ff'.repeat(8)}`, 'hex')],
])('%s keeps a file that only resembles its own, case %#', async (line, content) => {
  scratchFile('similar', content);
  await expectRefused(`${line} similar`, 'similar', /--force/);
});

test('a long gzipped log, and an export of merged logs, are known again', async () => {
  const merged = `ingest ${fixture('squid/recorded/disk-icp')} -o merged`;
  const lines = [
    'generate zipf --requests 20000 -o z.gz',
    `${merged}.csv`,
    `${merged}.oracleGeneral`,
  ];
  for (const line of [...lines, ...lines]) expect((await run(line)).status).toBe(0);
});

test('the export of every view is known again', async () => {
  const views = /Choose from (.*)\./.exec((await run('export x')).stderr)[1].split(', ');
  for (const words of [...views, ...views.map((view) => `${view} --json`), 'results']) {
    expect((await run(`export ${words} -o views`)).stderr).toBe('');
  }
});

test('--svg replaces its charts, and writes none if one name is taken', async () => {
  await succeed('report --svg charts -o charts/page.html');
  await succeed('report --svg charts -o charts/page.html');
  const chart = readdirSync(at('charts')).findLast((name) => name.endsWith('.svg'));
  scratchFile(`drawings/${chart}`, '<svg xmlns="http://www.w3.org/2000/svg"></svg>');
  await expectRefused('report --svg drawings', `drawings/${chart}`, /--force/);
  expect(readdirSync(at('drawings'))).toEqual([chart]);
  await succeed('report --svg drawings --force');
});

describe('an input is kept even with --force', () => {
  beforeAll(async () => {
    scratchFile('traces/empty.log', '');
    await succeed('ingest in.log -o traces/a.trace');
    symlinkSync(at('traces/a.trace'), at('soft'));
    linkSync(at('traces/a.trace'), at('hard'));
    scratchFile('map.csv', '*,1\n10.0.0.2,2\n');
    scratchFile('matrix.csv', '0,0.1\n0.1,0\n');
    scratchFile('course.csv', '1s,0.4\n');
    scratchFile(
      'own.mjs',
      `import { FROM_ORIGIN } from '${fromRoot('dist/index.js')}';
      export default { name: 'own', help: 'x', parameters: {}, start: () => () => FROM_ORIGIN };`,
    );
  });

  test.each([
    ['ingest traces --as csv -o', 'traces/a.trace'],
    ['ingest traces/*.trace --as csv -o', 'traces/a.trace'],
    ['ingest traces -o', 'traces/empty.log'],
    ['ingest traces -o', 'soft'],
    ['ingest soft -o', 'hard'],
    [`${REPLAY} traces --outcomes`, 'traces/a.trace'],
    [`${REPLAY} in.log --assign map.csv --outcomes`, 'map.csv'],
    [`${REPLAY} in.log --delay matrix.csv --outcomes`, 'matrix.csv'],
    [`${REPLAY} in.log --distance 1@course.csv --outcomes`, 'course.csv'],
    [`${REPLAY} in.log --plugin own.mjs --outcomes`, 'own.mjs'],
    ['demo -o', 'coopcache.db'],
  ])('%s %s', (line, file) => expectRefused(`${line} ${file} --force`, file, /also uses/));

  test('as redirected standard input', () => {
    const input = openSync(at('in.log'), 'r');
    const { stderr } = coopcache(['ingest', '-', '-o', 'in.log', '--force'], { stdio: [input] });
    closeSync(input);
    expect(stderr).toContain('also uses');
    expect(readFileSync(at('in.log'), 'utf8')).toBe(LOG);
  });

  test('as a database that is yet to be made', async () => {
    symlinkSync(scratch, at('here'));
    const line = 'replay in.log --policy icp --db new.db --outcomes here/new.db --force';
    expect((await run(line)).stderr).toContain('also uses');
  });
});

// Reading not-a.log would fail with another message.
test.each([
  ['in.log', /--force/],
  ['absent/x', /Cannot write absent.x: no such/],
  ['.', /it is a folder/],
  ['-', /cannot be standard output/],
  ['', /empty name/],
])('the output %j is refused before a log is read', async (output, message) => {
  for (const line of ['ingest not-a.log -o', `${REPLAY} not-a.log --outcomes`]) {
    expect((await run(`${line} ${output}`)).stderr).toMatch(message);
  }
  expect(existsSync(at('-'))).toBe(false);
});

test('outcomes in the folder of logs are not read, and are replaced', async () => {
  scratchFile('folder/a.log', LOG);
  const line = `${REPLAY} folder --outcomes folder/outcomes.csv --csv`;
  expect(await succeed(line)).toBe(await succeed(line));
});

describe('the library', () => {
  const one = { policy: 'icp', caches: 2, size: '1MB' };

  test("replaces a program's own file", async () => {
    const trace = await readTrace(at('in.log'));
    await saveTrace(trace, scratchFile('mine', 'a placeholder'));
    expect((await readTrace(at('mine'))).counts.requests).toBe(5);
    await replay(trace, { ...one, outcomes: at('mine') });
    expect(readFileSync(at('mine'), 'utf8')).toMatch(/^request,cache/);
  });

  test('keeps inputs and databases', async () => {
    const [log, assign] = [scratchFile('kept/a.log', LOG), scratchFile('kept.csv', '*,2\n')];
    const trace = await readTrace(at('kept'));
    await expect(saveTrace(trace, log)).rejects.toThrow(/also uses/);
    await expect(saveTrace(trace, at('coopcache.db'))).rejects.toThrow(/database/);
    for (const outcomes of [log, assign]) {
      await expect(replay(trace, { ...one, assign, outcomes })).rejects.toThrow(/also uses/);
    }
    expect(readFileSync(log, 'utf8')).toBe(LOG);
  });

  test('adds a log to a trace file, but does not export over it', async () => {
    await saveTrace(await readTrace(at('in.log')), at('all'));
    const trace = await readTrace([at('all'), scratchFile('more.log', native({ at: 99 }))]);
    await expect(saveTrace(trace, at('all'), { as: 'csv' })).rejects.toThrow(/also uses/);
    await saveTrace(trace, at('all'));
    expect((await readTrace(at('all'))).counts.requests).toBe(6);
  });
});

test('a log in a subfolder is an input under --recursive', async () => {
  const log = readFileSync(fixture('squid/formats/squid.log'));
  const deep = scratchFile('tree/below/a.log', log);
  const { status, stderr } = await runHere(['ingest', 'tree', '--recursive', '-o', deep, '--force']);
  expect([status, stderr]).toEqual([2, expect.stringContaining('which this command also uses')]);
  expect(readFileSync(deep).equals(log)).toBe(true);
});
