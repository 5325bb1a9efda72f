import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { readTrace, replay } from '../../src/index.js';
import { nginxHash, varnishHash, wholeWeights } from '../../src/policy/hash/shards.js';
import { expandPolicies, parsePolicy } from '../../src/policy/spec.js';
import { fixture, scratchFile } from '../helpers/files.js';

const rowsOf = (path) =>
  readFileSync(path, 'utf8')
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(','));

/** The cache, from 1, that serves the second request for each path. */
async function homesOf(paths, options) {
  const line = (path, second) =>
    `${second}.000 1 10.0.0.1 TCP_MISS/200 9 GET http://a.test:81${path} - NONE/- -\n`;
  const lines = [line('/', 1), ...paths.map((path) => line(path, 9).repeat(2))];
  const trace = await readTrace(scratchFile('shards.log', lines.join('')));
  const outcomes = scratchFile('shards.csv', '');
  await replay(trace, { size: '1MB', outcomes, ...options });
  return rowsOf(outcomes)
    .slice(2)
    .flatMap((row, i) => (i % 2 === 1 ? row[3] : []));
}

describe.each([
  ['nginx', nginxHash, (n) => `127.0.0.1${n}:22201`, (n) => `127.0.71.1${n}:23201`],
  ['varnish', varnishHash, (n) => `cache${n}`, (n) => `cache${n}`],
])('hash=%s', (program, hash, chosenName, changedName) => {
  test('sends every URL where the program did', async () => {
    const rows = rowsOf(fixture(`${program}/choices.csv`)).slice(1);
    const policy = `carp:names=${[1, 2, 3].map(chosenName).join('/')}:hash=${program}`;
    const homes = await homesOf(
      rows.map(([path]) => path),
      { policy, caches: 3 },
    );
    expect(homes).toHaveLength(500);
    expect(homes.map(chosenName)).toEqual(rows.map(([, server]) => server));
  });

  const [[, ...cases], ...rows] = rowsOf(fixture(`${program}/changes.csv`));
  const paths = rows.map(([path]) => path);
  const chosen = (states) => rows.map((row) => row[1 + cases.indexOf(states)]);

  test.each(cases)('agrees with the program at weights 1/2/3/1 and servers %s', (states) => {
    const homeOf = hash(
      states
        .split(' ')
        .map((state, i) => ({ name: changedName(i + 1), weight: [1, 2, 3, 1][i], state })),
    );
    expect(paths.map((path) => `${homeOf(Buffer.from(path)) + 1}`)).toEqual(chosen(states));
  });

  test.each([
    ['up failed up absent', { fail: '2@1s', leave: '4@1s' }],
    ['up up absent absent', { leave: '3@1s,4@1s' }],
    ['up up up up', { join: '4@1s' }],
  ])('reaches %s in a replay, with weights from the sizes', async (states, changes) => {
    const policy = `carp:hash=${program}:names=${[1, 2, 3, 4].map(changedName).join('/')}`;
    const size = '5MB/10MB/15MB/5MB';
    expect(await homesOf(paths, { policy, size, ...changes })).toEqual(chosen(states));
  });
});

test.each([
  ['nginx', '1.5/2', /whole numbers/],
  ['varnish', '0.5/2', /at least 1/],
])('hash=%s refuses the weights %s', async (hash, weights, message) => {
  const policy = `carp:hash=${hash}:weights=${weights}`;
  await expect(homesOf(['/a'], { policy, caches: 2 })).rejects.toThrow(message);
});

test('weights from sizes are small, and are not upset by rounding', () => {
  expect(wholeWeights([3_000_001, 4_000_000, 0])).toEqual([3, 4, 0]);
  expect(wholeWeights([1, 1e9])).toEqual([1, 100]);
  expect(wholeWeights([0, 0])).toEqual([1, 1]);
});

test('names may hold ports and IPv6 addresses, also in a list', () => {
  const specs = expandPolicies('carp:names=a:80/[fe80::a]:80,b:1/10.0.0.2:8080:hash=nginx,icp');
  expect(specs.map((spec) => parsePolicy(spec, 2).parameters)).toMatchObject([
    { names: ['a:80', '[fe80::a]:80'], hash: 'nginx' },
    { names: ['b:1', '10.0.0.2:8080'], hash: 'nginx' },
    { refresh: 'all' },
  ]);
});
