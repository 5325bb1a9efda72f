import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { describeTrace } from '../../src/trace/describe.js';
import { readTrace } from '../../src/trace/reading/read-trace.js';
import { fixture } from '../helpers/files.js';
import { spelledOut, warningsOf } from './logs.js';

const log = (name) => fixture(`squid/formats/${name}.log`);
const [localtime, json] = readFileSync(fixture('squid/formats/logformat.conf'), 'utf8').split('\n');
const SQUID = '%ts.%03tu %6tr %>a %Ss/%03>Hs %<st %rm %ru %[un %Sh/%<a %mt';
const COMMON = '%>a %[ui %[un [%tl] "%rm %ru HTTP/%rv" %>Hs %<st %Ss:%Sh';

test.each([
  ['squid', 'squid', undefined],
  ['common', 'common', undefined],
  ['combined', 'combined', undefined],
  ['localtime', 'squid', undefined],
  ['json', 'jsonl', undefined],
  ['localtime', 'logformat', localtime],
  ['json', 'logformat', json],
  ['squid', 'logformat', SQUID],
  ['common', 'logformat', COMMON],
])(
  '%s.log read as %s has 129 requests, 41 objects and 6 clients',
  async (name, format, logformat) => {
    const trace = await readTrace(log(name), { logformat });
    expect(trace.counts).toMatchObject({ lines: 162, requests: 129, objects: 41, clients: 6 });
    expect(trace.input.files[0].format).toBe(format);

    const essence = (of) =>
      spelledOut(of).map(({ at, client, size }) => [Math.floor(at), client, size]);
    expect(essence(trace)).toEqual(essence(await readTrace(log('squid'))));
  },
);

test('logged MIME headers damage no line', async () => {
  const { counts } = await readTrace(log('mime-headers'), { strict: true });
  expect(counts).toMatchObject({ lines: 162, clients: 6 });
});

const SIBLINGS = ['c1', 'c2', 'c3'].map((name) =>
  fixture(`squid/recorded/disk-icp/${name}.log.gz`),
);
const PEERS = '127.0.0.11,127.0.0.12,127.0.0.13';

test("three siblings' logs hold 20,000 requests with --peer, and Squid's own outcomes", async () => {
  const trace = await readTrace(SIBLINGS, { peer: PEERS });
  expect(trace.counts.requests).toBe(20_000);
  expect(describeTrace(trace).logged).toEqual({ local: 4476, sibling: 2200, miss: 13_324 });
  expect(trace.input.warnings).toEqual([]);
});

test('without --peer, the warning names the three peers', async () => {
  expect((await readTrace(SIBLINGS)).input.warnings).toEqual([
    expect.stringMatching(new RegExp(`--peer ${PEERS}$`)),
  ]);
});

test.each(['icp', 'digest'])('siblings that use %s are named', async (kind) => {
  const logs = [1, 2].map((n) => fixture(`squid/siblings/${kind}-c${n}.log`));
  expect(warningsOf(await readTrace(logs))).toMatch(/--peer 127.0.0.11,127.0.0.12$/m);
});
