import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readTrace, replay } from '../../src/index.js';
import { carpHash, loadMultipliers, peerHash } from '../../src/policy/hash/carp.js';
import { ringHash } from '../../src/policy/hash/ring.js';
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

const SQUID_CHOICES = rowsOf(fixture('squid/carp/equal.csv')).map((row) =>
  /^(.*),parent(\d)$/.exec(row),
);
const peers = (states, weights = [1, 1, 1, 1]) =>
  PARENTS.map((name, i) => ({ name, weight: weights[i], state: states[i] ?? 'up' }));
const homesUnder = (hash) => SQUID_CHOICES.map(([, url]) => hash(Buffer.from(url, 'latin1')));
const HASHES = {
  squid: (list) => carpHash(list, 'squid'),
  draft: (list) => carpHash(list, 'draft'),
  ring: (list) => ringHash(list, 160),
};

test("the Internet draft's hash matches 163 of Squid's 500 choices", () => {
  const homes = homesUnder(HASHES.draft(peers([])));
  expect(homes.filter((home, i) => home + 1 === Number(SQUID_CHOICES[i][2]))).toHaveLength(163);
});

test.each([
  ['squid', 'absent', 271],
  ['squid', 'failed', 0],
  ['draft', 'absent', 0],
  ['ring', 'absent', 0],
])(
  "under the %s hash, a first peer that is %s moves %i of the others' URLs",
  (hash, state, moved) => {
    const [before, after] = [[], [state]].map((states) => homesUnder(HASHES[hash](peers(states))));
    expect(after).not.toContain(0);
    expect(before.filter((home, i) => home !== 0 && home !== after[i])).toHaveLength(moved);
  },
);

test.each([
  [[1, 333, 333, 333], [], true],
  [[1, 333, 333, 334], [], false],
  [[1, 333, 333, 334], ['up', 'failed', 'failed', 'failed'], true],
])(
  'with weights %j and states %j, Squid gives the lightest peer URLs: %s',
  (weights, states, gets) => {
    const homeOf = HASHES.squid(peers(states, weights));
    const homes = Array.from({ length: 20_000 }, (_, i) =>
      homeOf(Buffer.from(`http://h${i % 97}.test/${i}`)),
    );
    expect(homes.includes(0)).toBe(gets);
  },
);

test.each(Object.keys(HASHES))('the %s hash shares URLs out by weight', (hash) => {
  const homeOf = HASHES[hash](peers([], [1, 2, 3, 4]));
  const counts = [0, 0, 0, 0];
  for (let i = 0; i < 20_000; i++) counts[homeOf(Buffer.from(`http://h${i % 97}.test/${i}`))]++;
  // With 640 points on the ring, a share's standard deviation is at most 0.02.
  counts.forEach((count, i) => expect(Math.abs(count / 20_000 - (i + 1) / 10)).toBeLessThan(0.05));
});
