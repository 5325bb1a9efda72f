// Predictions from one recording's logs, against what real Squids and their origin counted.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { jsonOf } from '../../helpers/commands.js';
import { fixture, scratchFile } from '../../helpers/files.js';

const read = (path) => readFileSync(fixture(`squid/web/${path}`), 'utf8');
const LOGFORMAT = read('logformat.conf').trim().replace('logformat headers ', '');

/** The recordings gave client k to cache 1 + (k − 1) mod 3. */
const clients = scratchFile(
  'clients.csv',
  Array.from({ length: 40 }, (_, i) => `127.0.1.${i + 1},${(i % 3) + 1}\n`).join(''),
);

const alone = (size, memory) =>
  `--caches 1 --policy isolated --size ${size} --memory ${memory}`.split(' ');
const ICP = '--policy icp --caches 3 --size 24MB --memory 6MB'.split(' ');
const SIBLINGS = '127.0.0.11,127.0.0.12,127.0.0.13';

const MIXED = [
  ['single-24MB', 'single-24MB', alone('24MB', '6MB')],
  ['single-24MB', 'single-96MB', alone('96MB', '24MB')],
  ['single-24MB', 'icp-24MB', [...ICP, '--assign', clients]],
  ['icp-24MB', 'icp-24MB', [...ICP, '--assign', 'by-file', '--peer', SIBLINGS]],
];
const ONE_FACTOR = ['none', 'uncacheable', 'expiry', 'partial', 'memory', 'concurrency'].map(
  (factor) => [
    `only-${factor}`,
    `only-${factor}`,
    alone('24MB', factor === 'memory' ? '6MB' : '0'),
  ],
);

describe.each([
  { log: 'log', reading: [], points: 2, percent: 5, cases: [...MIXED, ...ONE_FACTOR] },
  { log: 'headers.log', reading: ['--logformat', LOGFORMAT], points: 1, percent: 3, cases: MIXED },
])('within $points points and $percent% of origin bytes, the $log', (each) => {
  test.each(each.cases)('of %s predicts %s', async (from, to, setup) => {
    const logs = (from === 'icp-24MB' ? [1, 2, 3] : [1]).map((cache) =>
      fixture(`squid/web/${from}/c${cache}.${each.log}.gz`),
    );
    const words = [...logs, ...each.reading, ...setup, '--proxy', 'squid', '--no-db'];
    const { runs, trace } = await jsonOf('replay', ...words);
    const [{ requests, http }] = runs;
    const { squid, origin } = JSON.parse(read(`${to}/truth.json`));
    const { local, sibling = 0, revalidated = 0, miss } = squid.outcomes;
    const pairs = {
      local: [requests.local, local],
      sibling: [requests.peer, sibling],
      hits: [requests.local + requests.peer, local + sibling],
      revalidated: [http.revalidated, revalidated],
      miss: [requests.origin - http.revalidated, miss],
    };
    for (const [name, [predicted, real]] of Object.entries(pairs)) {
      const gap = 100 * (predicted / trace.requests - real / squid.requests);
      expect(Math.abs(gap), name).toBeLessThan(each.points);
    }
    expect(100 * Math.abs(http.originBytes / origin.bodyBytes - 1)).toBeLessThan(each.percent);
  });
});
