import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parameters, registerAdmission, registerEviction, replay } from '../../src/index.js';
import { packer } from '../../src/run/job-transport.js';
import { coopcache, fixture, fromRoot, scratchFile } from '../helpers/files.js';
import { traceOf } from '../helpers/run.js';

const log = fixture('squid/recorded/disk-single/c1.log.gz');
const manual = readFileSync(fromRoot('docs/library.md'), 'utf8');
const rules = [...manual.matchAll(/```js\n(.*?)```/gs)].at(-1)[1];
const withPlugin = (source, ...words) =>
  coopcache([
    'replay',
    log,
    '--plugin',
    scratchFile('rules.mjs', source),
    '--no-db',
    '--json',
    ...words,
  ]);

test("the manual's rules run on threads, and its eviction rule equals lru", () => {
  const source = `import { isMainThread } from 'node:worker_threads';
    ${rules.replace('const held', "if (isMainThread) throw new Error('on the main thread');\nconst held")}`;
  const { stdout, stderr } = withPlugin(source, '--policy', 'icp', '--threads', '2');
  const { runs } = JSON.parse(stdout || stderr);
  expect(runs.map(({ evict, admit }) => `${evict} ${admit}`)).toEqual([
    'lru undefined',
    'lru slow',
    'stalest undefined',
    'stalest slow',
  ]);
  const outcomes = runs.map(({ requests }) => requests);
  expect(outcomes.slice(2)).toEqual(outcomes.slice(0, 2));
  expect(outcomes[1]).not.toEqual(outcomes[0]);
});

test('a plugin that changes before the threads load it stops the run', () => {
  const source = `import { appendFileSync } from 'node:fs';
    appendFileSync(new URL(import.meta.url), '//');\n${rules}`;
  const { status, stderr } = withPlugin(source, '--policy', 'icp', '--threads', '2');
  expect([status, stderr]).toEqual([1, expect.stringMatching(/was edited while the command ran/)]);
});

const trace = await traceOf([...'abc'].map((name, i) => [i, 1, name]));
const ONE = { caches: 1, policy: 'isolated', size: '100' };
const quiet = { added() {}, used() {}, removed() {} };

test.each(
  [
    [() => quiet, /failed to start.*a function named victim/],
    [
      () => ({ ...quiet, victim: () => 0 }),
      /at request 2.*victim\(0\) gave 0, which is not a copy/,
    ],
    [() => ({ ...quiet, victim() {} }), /gave undefined/],
    [
      () => ({ ...quiet, victim() {}, added: () => null.x }),
      /eviction rule bad3 failed at request 1/,
    ],
  ].map((row, i) => [i, ...row]),
)('a faulty eviction rule stops the run, case %i', async (i, start, message) => {
  registerEviction({ name: `bad${i}`, start });
  await expect(replay(trace, { ...ONE, evict: `bad${i}` })).rejects.toThrow(message);
});

test('a faulty admission rule stops the run, and workers are not sent it', async () => {
  registerAdmission({ name: 'vague', start: () => () => 1 });
  await expect(replay(trace, { ...ONE, admit: 'vague' })).rejects.toThrow(/not true or false/);
  const task = { policyName: 'icp', parameters: {}, variant: { evict: 'lru', admit: 'vague' } };
  expect(() => packer(trace).pack(task)).toThrow(/admission rule vague .* without --redis/);
  expect(() => registerAdmission({ name: 'nth', start() {} })).toThrow(/already an admission rule/);
  expect(() => registerEviction({ name: 'x' })).toThrow(/needs a name and a start/);
});

test('whole needs no limits', () => {
  const { parse } = parameters.whole('help', 2);
  expect([parse(undefined, 1, 'n'), parse('70', 1, 'n')]).toEqual([2, 70]);
});

test.each([
  ['whole', ['help'], /needs a default/],
  ['whole', ['help', 2, 3, 9], /its default: .* from 3 to 9/],
  ['whole', ['help', 2, 9, 3], /least and most/],
  ['share', [0.5], /a line of help/],
  ['share', ['help', 2], /its default: .* not a share/],
  ['positive', ['help', 0], /its default/],
  ['period', ['help'], /needs a default/],
  ['choice', ['help', 'a', 'b'], /an array of words/],
  ['flag', [], /a line of help/],
  ['eachCache', ['help', 1], /another parameter/],
])('parameters.%s refuses %j', (name, values, message) => {
  expect(() => parameters[name](...values)).toThrow(message);
});
