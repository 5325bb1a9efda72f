import { utimesSync } from 'node:fs';
import { Linter } from 'eslint';
import { expect, test } from 'vitest';
import rule from '../../scripts/eslint/no-import-cycle.js';
import { scratch, scratchFile } from '../helpers/files.js';

const config = {
  files: ['**/*.ts'],
  plugins: { local: { rules: { cycle: rule } } },
  rules: { 'local/cycle': 'error' },
};

/** Lints `name`.ts, which imports `name`-next.ts on its second line. */
function lint(name) {
  const text = `import 'node:fs';\nimport './${name}-next.js';\n`;
  return new Linter({ cwd: scratch })
    .verify(text, config, scratchFile(`${name}.ts`, text))
    .map(({ line, message }) => `${line}: ${message}`);
}

test.each([
  ['value', "import { a } from './value.js';"],
  ['type', "import type { A } from './type.js';"],
  ['named', "export type { A } from './named.js';"],
  ['star', "export * as a from './star.js';"],
  ['dynamic', "const quote = /[`]/; const load = () => import('./dynamic.js');"],
  ['inline', "type A = import('./inline.js').A;"],
])('a cycle through a %s import is reported', (name, text) => {
  scratchFile(`${name}-next.ts`, "import './missing.js';\n" + text);
  expect(lint(name)).toEqual([`2: Import cycle: ${name}.ts → ${name}-next.ts → ${name}.ts.`]);
});

test('a comment, a package and a cycle among other files are not reported', () => {
  scratchFile('top-next.ts', "// import './top.js';\nimport 'top.js';\nimport './other.js';");
  scratchFile('other.ts', "import './top-next.js';");
  expect(lint('top')).toEqual([]);
});

test('a long cycle is found, and is gone once a file is mended', () => {
  scratchFile('long-next.ts', "import './last.js';");
  scratchFile('last.ts', "import './long.js';");
  expect(lint('long')).toEqual(['2: Import cycle: long.ts → long-next.ts → last.ts → long.ts.']);
  utimesSync(scratchFile('last.ts', ''), 1, 1);
  expect(lint('long')).toEqual([]);
});
