import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readTrace, replay } from '../../src/index.js';
import { loadMultipliers, peerHash } from '../../src/policy/carp-hash.js';
import { fixture, scratchFile } from '../helpers/files.js';

const PARENTS = ['parent1', 'parent2', 'parent3', 'parent4'];
const rowsOf = (path) => readFileSync(path, 'latin1').trim().split(/\r?\n/).slice(1);

test("peer hashes and load multipliers equal Squid's", () => {
  expect(PARENTS.map(peerHash)).toEqual([0x954823af, 0xc2146e12, 0xeec0b875, 0x1b8d02d9]);
  expect(loadMultipliers([3, 4, 5, 6]).map((x) => x.toFixed(6))).toEqual([
    '0.903602',
    '0.973376',
    '1.036238',
    '1.097193',
  ]);
});

test.each([
  ['equal.csv', 500, '1MB', ''],
  ['equal-odd-urls.csv', 60, '1MB', ''],
  ['weights-3-4-5-6.csv', 500, '1MB', ':weights=3/4/5/6'],
  ['weights-3-4-5-6.csv', 500, '3MB/4MB/5MB/6MB', ''],
])(
  'every URL in %s (%i) goes where Squid sent it, with sizes %s%s',
  async (name, count, size, weights) => {
    const choices = rowsOf(fixture(`squid/carp/${name}`)).map((row) => /^(.*),(\w+)$/.exec(row));
    // The second request for a URL is served by its home.
    const lines = choices.map(([, url]) =>
      `1.000 1 10.0.0.1 TCP_MISS/200 9 GET ${url} - NONE/- -\n`.repeat(2),
    );
    const trace = await readTrace(scratchFile('carp.log', Buffer.from(lines.join(''), 'latin1')));
    const outcomes = scratchFile('carp.csv', '');
    await replay(trace, { policy: `carp:names=${PARENTS.join('/')}${weights}`, size, outcomes });
    const homes = rowsOf(outcomes).filter((_, i) => i % 2 === 1);
    expect(homes).toHaveLength(count);
    expect(homes.map((row) => `parent${row.split(',')[3]}`)).toEqual(
      choices.map((match) => match[2]),
    );
  },
);
