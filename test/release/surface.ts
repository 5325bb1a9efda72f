// The names that users' programs and scripts rely on, as they are now, by where they stand.

import ts from 'typescript';
import { EVICTION_NAMES } from '../../src/cache/eviction/registry.js';
import * as library from '../../src/index.js';
import { isBuiltIn, policies } from '../../src/policy/registry.js';
import { allCommands, jsonOf } from '../helpers/commands.js';
import { fixture, fromRoot, scratchFile } from '../helpers/files.js';

export function exportedValues() {
  return { values: Object.keys(library), parameters: Object.keys(library.parameters) };
}

const isPublic = ({ valueDeclaration: member }) =>
  !member || !(ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Private);

/** Each exported type, with its members. */
export function exportedTypes() {
  const entry = fromRoot('dist/index.d.ts');
  const program = ts.createProgram([entry], {
    module: ts.ModuleKind.NodeNext,
    lib: ['lib.es2022.d.ts'],
    types: [],
  });
  const checker = program.getTypeChecker();
  const exported = checker.getExportsOfModule(
    checker.getSymbolAtLocation(program.getSourceFile(entry)),
  );
  return Object.fromEntries(
    exported
      .filter(({ name }) => !(name in library))
      .map((symbol) => {
        const type = checker.getDeclaredTypeOfSymbol(checker.getAliasedSymbol(symbol));
        const members = type.isUnion() ? [] : type.getProperties().filter(isPublic);
        return [symbol.name, members.map(({ name }) => name)];
      }),
  );
}

export async function flags() {
  return Object.fromEntries(
    (await allCommands()).map(([name, { options }]) => [
      name,
      options.flatMap(({ short, long }) => (short ? [short, long] : long)),
    ]),
  );
}

export function policyParameters() {
  const declared = policies()
    .filter(isBuiltIn)
    .map(({ name, parameters }) => [name, Object.keys(parameters)]);
  return { ...Object.fromEntries(declared), '--evict': EVICTION_NAMES };
}

const log = fixture('squid/formats/squid.log');
const sweep = scratchFile('sweep.yaml', `logs: [${JSON.stringify(log)}]`);
const SEARCH = [
  'table4',
  log,
  '--size',
  '9%/9%',
  '--warmup',
  '0',
  '--step',
  '0.5',
  '--threads',
  '1',
];

/** In this order, since the last few read what the first have stored. */
const JSON_COMMANDS = {
  inspect: ['inspect', log],
  ingest: ['ingest', log, '-o', 'squid.trace'],
  replay: [
    'replay',
    log,
    '--caches',
    '1',
    '--policy',
    'icp,tree',
    '--seeds',
    '2',
    '--interval',
    '50%',
  ],
  'replay --proxy': [
    'replay',
    log,
    '--bound',
    '--admit',
    'nth=2',
    '--proxy',
    'squid',
    '--caches',
    '1',
    '--policy',
    'icp',
    '--no-db',
  ],
  'replay --sample': [
    'replay',
    fixture('squid/recorded/disk-single/c1.log.gz'),
    '--sample',
    '50%',
    '--policy',
    'icp',
    '--no-db',
  ],
  advise: ['advise', log, '--seeds', '2'],
  curve: ['curve', log],
  table4: SEARCH,
  'table4 --seeds': [...SEARCH, '--seeds', '2'],
  sweep: ['sweep', sweep],
  ...Object.fromEntries(
    ['duplication', 'sharing', 'random', 'selfish', 'browser'].map((name) => [
      `model ${name}`,
      ['model', name],
    ]),
  ),
  'model lru': ['model', 'lru', '--fit', log, '--size', '5', '--check'],
  runs: ['runs'],
  compare: ['compare'],
};

/** These have the keys of `inspect.trace`, `replay.runs`, `table4` and `replay.runs.caches`. */
const REPEATED = /(?<!inspect)\.trace$|(?<!replay|--proxy|--sample)\.runs$|\.tables$|\.parents$/;

export async function jsonKeys() {
  const keys = {};
  const visit = (value, path) => {
    if (Array.isArray(value)) return value.forEach((item) => visit(item, path));
    if (typeof value !== 'object' || value === null || REPEATED.test(path)) return;
    keys[path] = [...new Set([...(keys[path] ?? []), ...Object.keys(value)])];
    for (const [key, part] of Object.entries(value)) visit(part, `${path}.${key}`);
  };
  for (const [name, words] of Object.entries(JSON_COMMANDS)) {
    visit(await jsonOf(...words), name);
  }
  // A replay under a proxy, or of a sample, lists only what it adds.
  for (const path of Object.keys(keys).filter((each) => each.startsWith('replay --'))) {
    const usual = keys[path.replace(/ --\w+/, '')] ?? [];
    keys[path] = keys[path].filter((key) => !usual.includes(key));
    if (keys[path].length === 0) delete keys[path];
  }
  return keys;
}
