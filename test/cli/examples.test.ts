// Every command in the manual's table of figures, in a short form.
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { outputOf } from '../helpers/commands.js';
import { fromRoot, scratch } from '../helpers/files.js';

const table = readFileSync(fromRoot('examples/README.md'), 'utf8')
  .split(/^## /m)
  .find((section) => section.startsWith('Every figure and table'));
const rows = [...table.matchAll(/^\|(.*)\|$/gm)]
  .slice(2)
  .map(([, row]) => row.split('|').map((cell) => cell.trim()));
const commands = (program) => [
  ...new Set(
    [...table.matchAll(new RegExp(`\`${program} ([^\`]*)\``, 'g'))].map(([, rest]) => rest),
  ),
];
const scripts = commands('node').filter((command) => !command.includes(' '));

const runExample = (path, scale) =>
  spawnSync(process.execPath, [fromRoot(path), scale], { cwd: scratch, encoding: 'utf8' });

test('the table has each figure and table of the papers once', () => {
  const numbered = (kind, count) => Array.from({ length: count }, (_, i) => `${kind} ${i + 1}`);
  const listed = {};
  let paper;
  for (const [name, what] of rows) {
    const [, kind, numbers] = /^(Figure|Table)s? (.*)/.exec(what) ?? [];
    (listed[(paper = name || paper)] ??= []).push(
      ...(numbers?.split(', ') ?? []).map((n) => `${kind} ${n}`),
    );
  }
  const printed = {
    'Hosanagar and Tan': [...numbered('Figure', 11), ...numbered('Table', 4)],
    'Kesidis et al.': ['I', 'II', 'III', 'IV', 'V', 'VI'].map((n) => `Table ${n}`),
    'Gallo et al.': numbered('Figure', 4),
    'Laoutaris et al.': [...numbered('Figure', 21), 'Table 1'],
    'Tan, Ji and Mookerjee': [],
  };
  for (const list of [...Object.values(listed), ...Object.values(printed)]) list.sort();
  expect(listed).toEqual(printed);
});

test('the table has every example that draws, and each uses only the public entry', () => {
  const sources = readdirSync(fromRoot('examples'))
    .filter((name) => name.endsWith('.js'))
    .map((name) => [`examples/${name}`, readFileSync(fromRoot(`examples/${name}`), 'utf8')]);
  const drawing = sources.filter(([, text]) => /import {[^}]*(draw|show)Figure/.test(text));
  expect(scripts.toSorted()).toEqual(drawing.map(([path]) => path).sort());
  for (const [, text] of sources) expect(text).not.toMatch(/from '(\.\.|coopcache\/)/);
});

test.each(scripts)('a short run of %s prints numbers and draws its figures', (path) => {
  const { stdout, stderr } = runExample(path, '0.003');
  expect(stderr).toBe('');
  expect(stdout).toMatch(/\((synthetic|model)\)\n\n\|.*\n\| --- .*\n\|.*\d\.\d/);
  expect(stdout).not.toMatch(/NaN|undefined|null/);
  const svgs = [...stdout.matchAll(/^Drew (.*)\.$/gm)].map(([, file]) =>
    readFileSync(join(scratch, file), 'utf8'),
  );
  expect(svgs).not.toEqual([]);
  for (const svg of svgs) {
    expect(svg).toMatch(/aria-label="line"[^>]*><path d="M[\d.]+,[\d.]+L/);
    expect(svg).not.toMatch(/NaN|undefined/);
  }
  const promised = rows
    .filter(([, , , command]) => command.includes(`node ${path}`))
    .flatMap(([, what]) =>
      [...what.matchAll(/\d+|\b[IV]+\b/g)].map(([n]) => `${/^[A-Z][a-z]+[^s ]/.exec(what)} ${n}`),
    );
  for (const name of promised)
    expect(svgs.join()).toMatch(new RegExp(`<title>[^<]*${name}[a-c]?[;<]`));
});

test('an example refuses a scale that is no number', () => {
  const { status, stderr } = runExample('examples/outlier.js', '--help');
  expect([status, stderr]).toEqual([2, expect.stringMatching(/must be a number above 0/)]);
});

test.each(commands('coopcache'))('coopcache %s prints numbers', async (command) => {
  const words = command.split(' ');
  if (words[0] === 'table4') {
    await outputOf('generate', 'ircache', '--requests', '3000', '-o', words[1]);
    words.push(...'--size 5% --warmup 10% --step 0.5 --no-db'.split(' '));
  }
  expect(await outputOf(...words)).toMatch(/0\.\d{4}/);
});
