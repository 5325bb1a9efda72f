import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { readTrace } from '../../src/trace/reading/read-trace.js';
import { jsonOf } from '../helpers/commands.js';
import { scratch, scratchFile } from '../helpers/files.js';
import { column, native, REQUESTS, spelledOut, text, warningsOf } from './logs.js';

const part = (from, to) => text(REQUESTS.slice(from, to).map(native));
const rotated = (folder) => [
  scratchFile(`${folder}/access.log.1`, part(2, 4)),
  scratchFile(`${folder}/access.log`, part(4)),
  scratchFile(`${folder}/access.log.10.gz`, gzipSync(part(0, 2))),
];
const FILES = rotated('squid logs');
const FOLDER = dirname(FILES[0]);

test.each([
  ['in any order', FILES],
  ['in reverse', FILES.toReversed()],
  ['as a folder', FOLDER],
  ['as a glob', join(FOLDER, 'access.log*')],
])('rotated files %s', async (_, paths) => {
  const trace = await readTrace(paths);
  expect(spelledOut(trace)).toEqual(REQUESTS);
  expect(trace.input.warnings).toEqual([]);
});

test.each(['squid logs/access*', './squid logs/*.{log,1,gz}', '../*/squid logs/access.log*'])(
  'the relative glob %s',
  async (glob) => {
    const pattern = glob.replace('../*', `../${scratch.split(/[/\\]/).at(-1)}`);
    expect((await jsonOf('inspect', pattern)).trace.requests).toBe(5);
  },
);

test('in a folder, the older file wins a tie', async () => {
  for (const end of ['', '.2', '.10']) scratchFile(`tie/log${end}`, native({ url: `/${end}` }));
  expect(column(await readTrace(join(scratch, 'tie')), 'url')).toEqual(['/.10', '/.2', '/']);
});

test("Squid's other files in a folder are left out, with a warning", async () => {
  rotated('mixed');
  scratchFile('mixed/cache.log', '2026/03/03 10:15:01 kid1| Starting Squid Cache version 5.7\n');
  scratchFile(
    'mixed/store.log',
    '1772532901.000 RELEASE -1 FFFFFFFF 0A 200 1 -1 -1 a/b 5/5 GET http://a/\n',
  );
  const trace = await readTrace(join(scratch, 'mixed'));
  expect(spelledOut(trace)).toEqual(REQUESTS);
  expect(warningsOf(trace)).toMatch(/cache.log is not an access log.*\n.*store.log is not/);
});

test('a log in a folder that only needs an option is not left out', async () => {
  rotated('dated');
  scratchFile('dated/more.csv', 'time,url\n01/02/2026,/a\n');
  await expect(readTrace(join(scratch, 'dated'))).rejects.toThrow(/more.csv:2: .*--date-order/);
});

test('a name with brackets is a file before it is a glob', async () => {
  expect((await readTrace(scratchFile('log[1].txt', part(0)))).counts.requests).toBe(5);
});

test.each([
  [join(scratch, 'absent.log'), /absent.log: no such file/],
  [join(scratch, '*.absent'), /No file matches/],
  [['-', '-'], /only once/],
  [[], /at least one log/],
])('%j is refused', async (paths, message) => {
  await expect(readTrace(paths)).rejects.toThrow(message);
});
