import { describe, expect, test } from 'vitest';
import { assign, parseAssignMode } from '../../src/trace/assign.js';
import { readTrace } from '../../src/trace/reading/read-trace.js';
import { scratchFile } from '../helpers/files.js';
import { logFile, native, read } from '../log/logs.js';

const from = (clients) => read([...clients].map((client) => native({ client })));
const digits = (...args) => assign(...args).join('');

test('round-robin gives the k-th new client among the kept requests to cache k mod M', async () => {
  const lines = [
    native({ client: 'd', status: 404 }),
    ...[...'abacdb'].map((client) => native({ client })),
  ];
  expect(digits(await read(lines), 'round-robin', 3, 1)).toBe('010201');
});

test('balanced evens out the requests', async () => {
  expect(digits(await from('abbccddddc'), 'balanced', 2, 1)).toBe('0111100001');
});

test('random keeps a client on one cache, is even, and follows the seed', async () => {
  const trace = await from(Array.from({ length: 4000 }, (_, i) => `pc${i % 2000}`));
  const caches = digits(trace, 'random', 4, 1);
  expect(caches.slice(2000)).toBe(caches.slice(0, 2000));
  for (const cache of '0123') expect(Math.abs(caches.split(cache).length - 1000)).toBeLessThan(160);
  expect(digits(trace, 'random', 4, 1)).toBe(caches);
  expect(digits(trace, 'random', 4, 2)).not.toBe(caches);
});

test('by-file makes a cache of each file', async () => {
  const trace = await readTrace(
    [
      [1, 2],
      [0, 3],
    ].map((ats) => logFile(ats.map((at) => native({ at })))),
  );
  expect(digits(trace, 'by-file', 2, 1)).toBe('1001');
  expect(() => assign(trace, 'by-file', 3, 1)).toThrow('2 files for 3 caches');
});

test('without clients, each request is assigned on its own', async () => {
  const trace = await read(Array(40).fill('1 7 100'));
  expect(digits(trace, 'round-robin', 2, 1)).toBe('01'.repeat(20));
  expect(digits(trace, 'balanced', 2, 1)).toBe('01'.repeat(20));
  expect(new Set(assign(trace, 'random', 2, 1))).toEqual(new Set([0, 1]));
});

test('a mistyped mode gets a suggestion', async () => {
  await expect(parseAssignMode('roundrobin')).rejects.toThrow('Did you mean round-robin?');
});

describe('a CSV of clients and subnets', () => {
  const CLIENTS = [
    '10.1.2.3',
    '10.1.9.9',
    '10.7.0.1',
    '2001:db8::5',
    'PC.test',
    '::ffff:10.7.0.2',
    'else',
  ];
  const ROWS = [
    '10.0.0.0/8,1',
    '10.1.2.3,3',
    '10.1.0.0/16,2',
    '2001:db8::/32,2',
    'pc.test,3',
    '*,2',
  ];
  const assigned = async (content, clients = CLIENTS) =>
    digits(await from(clients), await parseAssignMode(scratchFile('map.csv', content)), 3, 1);

  test.each([
    ['without a header', ROWS.join('\n')],
    ['with a header and a comment', ['# sites', 'client,cache', ...ROWS].join('\n')],
    [
      'with columns swapped',
      ['Cache,Subnet', ...ROWS.map((row) => row.split(',').reverse())].join('\n'),
    ],
    [
      'from a German spreadsheet',
      `\ufeff${['Plan;', 'Client;Cache', ...ROWS, ','].join('\r\n').replaceAll(',', ';')}`,
    ],
    [
      'in UTF-16 with tabs',
      Buffer.from(`\ufeff${ROWS.join('\r\n').replaceAll(',', '\t')}`, 'utf16le'),
    ],
    ['with numbers as a spreadsheet formats them', ROWS.map((row) => `${row}.00E+00`).join('\n')],
  ])('%s gives each client its most specific row', async (_, content) => {
    expect(await assigned(content)).toBe('2101201');
  });

  test.each([
    ['10.0.0.0/8,1', /gives no cache to "2001:db8::5", "PC.test", "else".*\*,1/],
    ['*,0', /map.csv:1: .*counted from 1/],
    ['*,4', /names cache 4, beyond the 3 caches/],
    ['a,1\nA,2', /map.csv:2: "A" is given to cache 1 and to cache 2/],
    ['10.0.0.0/33,1', /map.csv:1: .*not a subnet/],
    ['client,cache', /assigns no client/],
  ])('%j is refused', async (content, message) => {
    await expect(assigned(content)).rejects.toThrow(message);
  });

  test('a file with an endless line is refused', async () => {
    await expect(assigned('x'.repeat(2 ** 21))).rejects.toThrow(/map.csv:1: the line is longer/);
  });
});
