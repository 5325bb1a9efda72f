// What holds for every command.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { allCommands, commandsIn, helpOf, parseOnly, runHere } from '../helpers/commands.js';
import { coopcache, fixture, fromRoot, PROGRAM, scratch, scratchFile } from '../helpers/files.js';

const log = fixture('squid/formats/squid.log');
const tooWide = (text) => text.split('\n').filter((line) => line.length > 100);

test.each(await allCommands())('%s --help fits, and has an example', async (name, command) => {
  const help = helpOf(command);
  expect(tooWide(help)).toEqual([]);
  const examples = commandsIn(help.split(/^Examples?:$/m)[1]);
  expect(examples[0].join(' ')).toMatch(new RegExp(`^${name}`));
  for (const words of examples) await parseOnly(words);
});

test("--version is the package's", () => {
  const { version } = JSON.parse(readFileSync(fromRoot('package.json'), 'utf8'));
  expect(coopcache(['--version'])).toMatchObject({ status: 0, stdout: `${version}\n` });
});

test.each([
  ['replya', 'replay'],
  ['help advize', 'advise'],
  ['model lur', 'lru'],
  ['generate zpif', 'zipf'],
  ['export reslts', 'results'],
  ['replay x --policy crap', 'carp'],
  ['replay x --policy icp:proxyonly', 'proxy-only'],
  ['replay x --origin-time mediam', 'median'],
  ['ingest x -o y --as oraclegeneral', 'oracleGeneral'],
])('%s suggests %s', async (line, name) => {
  expect(await runHere(line.split(' '))).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(`Did you mean ${name}?`),
  });
});

test('help NAME is NAME --help', () => {
  expect(coopcache(['help', 'model', 'lru']).stdout).toMatch(/^Usage: coopcache model lru /);
});

test.each([
  [[], ['commander', 'fastest-levenshtein']],
  [['replay'], undefined],
  [['model'], undefined],
])('%j --help loads no heavy package', (words, only) => {
  const hooks = scratchFile(
    'hooks.mjs',
    `import { writeSync } from 'node:fs';
    export function load(url, context, next) { writeSync(2, url + '\\n'); return next(url, context); }`,
  );
  const spy = scratchFile(
    'spy.mjs',
    `import { createRequire, register } from 'node:module';
    register(${JSON.stringify(`file://${hooks}`)});
    process.on('exit', () => console.error(Object.keys(createRequire(import.meta.url).cache).join('\\n')));`,
  );
  const { stderr } = spawnSync(process.execPath, ['--import', spy, PROGRAM, ...words, '--help'], {
    encoding: 'utf8',
  });
  const packages = [...new Set(stderr.match(/(?<=node_modules\/)[^/]+/g))].sort();
  expect(packages).toContain('commander');
  const heavy = /sqlite|bullmq|ioredis|piscina|observablehq|linkedom|^(?:zod|yaml|fast-csv)$/;
  expect(packages.filter((name) => (only ? !only.includes(name) : heavy.test(name)))).toEqual([]);
});

/** Runs a command whose reader has gone before it writes. */
function intoClosedPipe(line) {
  const script = `exec 3> >(:); wait $!; "$0" "$1" ${line}`;
  return spawnSync('bash', ['-c', script, process.execPath, PROGRAM, log], {
    cwd: scratch,
    encoding: 'utf8',
    timeout: 100_000,
  });
}

test('a closed pipe is no error, and ends a log that would take hours', () => {
  expect(intoClosedPipe('generate zipf --requests 2e9 >&3')).toMatchObject({
    status: 0,
    stderr: '',
  });
});

test('results are stored even if nothing reads either stream, and tables of them fit', () => {
  expect(
    intoClosedPipe('replay "$2" --db piped.db --label "a label of some length" >&3 2>&3').status,
  ).toBe(0);
  expect(existsSync(join(scratch, 'piped.db'))).toBe(true);
  for (const words of [['runs'], ['compare'], ['sql', 'SELECT * FROM results, traces']]) {
    const { stdout } = coopcache([...words, '--db', 'piped.db'], { env: { FORCE_COLOR: '1' } });
    expect(stdout).toContain('carp');
    expect(stdout).not.toContain('\x1b');
    expect(tooWide(stdout)).toEqual([]);
  }
  expect(coopcache(['sql', 'SELECT polcy FROM results', '--db', 'piped.db']).stderr).toContain(
    'Did you mean policy?',
  );
});
