// A user's text must not become a formula, or drive a terminal.
import { spawnSync } from 'node:child_process';
import { text as textOf } from 'node:stream/consumers';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { csvChunks } from '../../src/support/csv.js';
import { outputOf, runHere } from '../helpers/commands.js';
import { coopcache, PROGRAM, scratch, scratchFile } from '../helpers/files.js';
import { native, REQUESTS, text } from '../log/logs.js';

const ODD = 'a\x1b]0;b\x07\x9b2J\u202e\rz';
// eslint-disable-next-line no-control-regex
const CONTROL = /[\x1b\x07\x9b\u202e\r]/;
const log = scratchFile(`${ODD}.log`, text(REQUESTS.map(native)));

beforeAll(() => outputOf('replay', log, '--label', ODD));

test.each([
  ['\0=1+1', "'=1+1"],
  [' \0\0@x', "' @x"],
  ['\0\tx', "'\tx"],
  ['\x01-2', "'\x01-2"],
  ['＝1', "'＝1"],
  ['a=1', 'a=1'],
])('%j is written to CSV as %j', async (cell, written) => {
  expect(await textOf(csvChunks([cell, 'n'], [[cell, -2]]))).toBe(`${written},n\n${written},-2\n`);
});

test('CSV takes rows as they come, and passes on their failure', async () => {
  async function* rows(fail) {
    yield await Promise.resolve([1, '=2']);
    if (fail) throw new Error('no more');
  }
  expect(await textOf(csvChunks(['a', 'b'], rows(false)))).toBe("a,b\n1,'=2\n");
  await expect(textOf(csvChunks(['a', 'b'], rows(true)))).rejects.toThrow('no more');
});

test.each([
  [['ingest', log, '-o', `${ODD}.trace`]],
  [[`--${ODD}`]],
  [['replay', log, `--${ODD}`]],
  [['model', 'lru', `--${ODD}`]],
  [['model', ODD]],
  [['inspect', log]],
])('%j shows control characters as escapes', async (words) => {
  const { stdout, stderr } = await runHere(words);
  expect(stdout + stderr).toMatch(/a\\(?:x|u00)1b/);
  expect(stdout + stderr).not.toMatch(CONTROL);
});

test('CSV and JSON are escaped for a terminal only, and JSON keeps its meaning', async () => {
  const query = ['sql', 'SELECT label FROM experiments'];
  expect(await outputOf(...query, '--csv')).toContain(ODD);
  const { isTTY } = process.stdout;
  onTestFinished(() => void (process.stdout.isTTY = isTTY));
  process.stdout.isTTY = true;
  expect(await outputOf(...query, '--csv')).toBe(
    'label\n"a\\u001b]0;b\\u0007\\u009b2J\\u202e\\u000dz"\n',
  );
  const [rows, file] = [
    await outputOf(...query, '--json'),
    await outputOf('inspect', log, '--json'),
  ];
  expect(rows + file).not.toMatch(CONTROL);
  expect([JSON.parse(rows)[0].label, JSON.parse(file).files[0].path]).toEqual([ODD, log]);
});

const hasScript = spawnSync('script', ['--version'], { encoding: 'utf8' }).stdout?.includes(
  'util-linux',
);

test.runIf(hasScript)('a terminal that is named as the output gets escapes too', () => {
  const line = `"${process.execPath}" "${PROGRAM}" export -o /dev/stdout`;
  const { stdout } = spawnSync('script', ['-qec', line, '/dev/null'], {
    cwd: scratch,
    encoding: 'utf8',
  });
  expect(stdout).toContain('a\\u001b]0;b');
  expect(stdout.replaceAll('\r\n', '\n')).not.toMatch(CONTROL);
});

test("a plugin's failure is escaped", () => {
  const plugin = scratchFile(
    'fails.mjs',
    `export default { name: 'fails', help: 'x', parameters: {},
      start() { throw new Error(${JSON.stringify(ODD)}); } };`,
  );
  const { status, stderr } = coopcache(['replay', log, '--plugin', plugin, '--no-db']);
  expect(status).toBe(1);
  expect(stderr).toMatch(/a\\(?:x|u00)1b/);
  expect(stderr).not.toMatch(CONTROL);
});
