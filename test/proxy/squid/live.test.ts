import { execFile } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import { findSquid, NO_SQUID } from '../../../scripts/squid/installation.js';
import { squidProgram } from '../../../scripts/squid/program.js';
import { compare, modelOf } from '../../../scripts/validate/check-ideal.js';
import {
  gapsOf,
  largestInPoints,
  predict,
  realFigures,
} from '../../../scripts/validate/check-predictions.js';
import { createClient } from '../../../scripts/validate/client.js';
import { startOrigin } from '../../../scripts/validate/origin.js';
import { record } from '../../../scripts/validate/record.js';
import { webTraffic } from '../../../scripts/validate/web-traffic.js';
import { scratch } from '../../helpers/files.js';

const SCRIPT = fileURLToPath(new URL('../../../scripts/validate/main.js', import.meta.url));
const SIZE_MB = 4;
const WORKLOAD = { requests: 2200, objects: 2000, seed: 2, rate: 110 };
/**
 * Timing decides how full Squid's stores are, such as the disk's between 90% and 100%, and that
 * tenth of the room is worth about 1.5 points on this workload. Twice the room is worth about 5.5
 * at the least. The tolerance lies halfway.
 */
const TOLERANCE_POINTS = 3.5;
/** It only catches hangs: a busy machine stretches the run. */
const LIMIT_MS = 600_000;

function validate(options: Record<string, string | number>) {
  const flags = Object.entries(options).map(([flag, value]) => `--${flag}=${value}`);
  return new Promise<{ status: unknown; output: string }>((resolve) => {
    execFile(process.execPath, [SCRIPT, ...flags], { timeout: LIMIT_MS }, (error, out, errors) =>
      resolve({ status: error ? (error.code ?? error.signal) : 0, output: out + errors }),
    );
  });
}

// Under CI the script runs regardless, and fails for want of Squid.
const skipped = findSquid() === undefined && !process.env.CI;
// The default reporter does not show why a test was skipped.
if (skipped) process.stderr.write(`Skipping the live Squid tests: ${NO_SQUID}.\n`);

it.concurrent.for(['disk', 'memory'])(
  'three live Squids with %s stores agree with their model, and not with wrong ones',
  { timeout: LIMIT_MS + 60_000 },
  async (storage, { expect, skip }) => {
    skip(skipped, NO_SQUID);
    const keep = join(scratch, storage);
    const size = `${SIZE_MB}MB`;
    const options = {
      check: 'ideal',
      ...WORKLOAD,
      storage,
      size,
      tolerance: TOLERANCE_POINTS,
      keep,
    };
    const { status, output } = await validate(options);
    expect(status, output).toBe(0);

    const logs = ['c1.log', 'c2.log', 'c3.log'].map((name) => join(keep, 'ideal', name));
    const model = modelOf({ storage, sizeMb: SIZE_MB });
    const right = await compare(logs, model);
    expect(right).toMatchObject({ requests: WORKLOAD.requests, everyCacheEvicted: true });
    expect(right.largestGap).toBeLessThanOrEqual(TOLERANCE_POINTS);

    const mistakes = [
      { policy: 'isolated' },
      { size: `${2 * SIZE_MB}MB` },
      { size: `${SIZE_MB / 2}MB` },
    ];
    for (const mistake of mistakes) {
      const { largestGap } = await compare(logs, { ...model, ...mistake });
      expect(largestGap, JSON.stringify(mistake)).toBeGreaterThan(TOLERANCE_POINTS);
    }
  },
);

/**
 * Forty seconds of traffic. Lifetimes and caches shrink with the run, since a log shows only the
 * lifetimes that end within it.
 */
const WEB = { requests: 2400, rate: 60, objects: 2000, lifetime: '4s', size: '8MB', memory: '2MB' };
/** Chance weighs about twice as much in a fifth of the requests. */
const WEB_FACTOR = 2;
const OUTCOMES = [
  'TCP_MISS/200',
  'TCP_MISS/206',
  'TCP_MISS/304',
  'TCP_MISS_ABORTED/000',
  'TCP_HIT/200',
  'TCP_MEM_HIT/200',
  '_HIT/206',
  'TCP_INM_HIT/304',
  'TCP_REFRESH_UNMODIFIED/200',
  'TCP_REFRESH_MODIFIED/200',
];
const read = (...path: string[]) => readFileSync(join(...path), 'utf8');
const truthIn = (...path: string[]) => JSON.parse(read(...path, 'truth.json'));

/** Returns the folder of the check's recordings. */
async function passWebCheck(check: string) {
  const keep = join(scratch, 'web');
  const { status, output } = await validate({ check, ...WEB, tolerance: WEB_FACTOR, keep });
  expect(status, output).toBe(0);
  return join(keep, check);
}

it.concurrent(
  'one small Squid predicts others on web-like traffic',
  { timeout: LIMIT_MS + 60_000 },
  async ({ expect, skip }) => {
    skip(skipped, NO_SQUID);
    const folder = await passWebCheck('predictions');
    const log = read(folder, 'small/c1.log');
    for (const outcome of OUTCOMES) expect(log.includes(outcome), outcome).toBe(true);

    // Squid and the origin count apart, and may differ only where a client hung up.
    const { logged, origin } = truthIn(folder, 'small');
    const { miss, revalidated } = logged.outcomes;
    expect(Math.abs(origin.requests - miss - revalidated)).toBeLessThanOrEqual(
      log.match(/_ABORTED/g).length,
    );

    const small = {
      proxy: 'squid',
      size: WEB.size,
      memory: WEB.memory,
      caches: 1,
      policy: 'isolated',
    };
    const mistakes = [
      ['large', small],
      ['large', { size: '32MB', storage: 'squid-disk', caches: 1, policy: 'isolated' }],
      ['siblings', { ...small, caches: 3 }],
    ];
    for (const [name, model] of mistakes) {
      const predicted = await predict(join(folder, 'small/c1.log'), model);
      const gaps = gapsOf(predicted, realFigures(truthIn(folder, name)));
      expect(largestInPoints(gaps), JSON.stringify(model)).toBeGreaterThan(2 * WEB_FACTOR);
    }
  },
);

it.concurrent(
  'the advised lines keep their promises',
  { timeout: LIMIT_MS + 60_000 },
  async ({ expect, skip }) => {
    skip(skipped, NO_SQUID);
    const folder = await passWebCheck('advice');
    const waitMs = (setup) => truthIn(folder, setup).origin.waitMs;
    for (const setup of ['icp', 'icp-proxy-only', 'carp']) {
      // Otherwise lines that do nothing would pass.
      expect(100 * (1 - waitMs(setup) / waitMs('before')), setup).toBeGreaterThan(2 * WEB_FACTOR);
      const withQuery = ['c1', 'c2', 'c3']
        .flatMap((cache) => read(folder, setup, `${cache}.headers.log`).split('\n'))
        .filter((line) => / GET \S+\?id=/.test(line));
      // A sibling that refuses a copy as too old logs TCP_HIT/504.
      const hitsForPeers = withQuery.filter((line) =>
        / 127\.\d{3}\.\S+ TCP_\w*HIT\/[23]/.test(line),
      );
      expect(hitsForPeers.length, setup).toBeGreaterThan(10);
      const noLifetime = withQuery.filter((line) =>
        /\/200 .*cache-control="-".* expires="-"/.test(line),
      );
      expect(noLifetime.length, setup).toBeGreaterThan(10);
      expect(noLifetime.filter((line) => line.includes('_HIT'))).toEqual([]);
    }
  },
);

it('a forwarding loop fails the recording', async ({ skip }) => {
  skip(skipped, NO_SQUID);
  const host = 'a.invalid';
  const configs = [
    {
      host,
      role: 'cache',
      text: `cache_peer ${host} parent 3128 0 name=self no-query no-digest no-netdb-exchange
acl self src ${host}
http_access allow self
prefer_direct off
minimum_direct_rtt 0
minimum_direct_hops 0`,
    },
  ];
  const cluster = squidProgram().advised({ policy: 'a loop', hosts: [host], configs });
  const recording = record(webTraffic({ requests: 20, rate: 20 }), cluster, {
    folder: join(scratch, 'loop'),
  });
  await expect(recording).rejects.toThrow(/Squid c1 logged: .*Forwarding loop/);
});

it('Squid refuses another origin, and the failed recording keeps its log', async ({ skip }) => {
  skip(skipped, NO_SQUID);
  const other = await startOrigin('127.0.0.1');
  const client = createClient(other, new AbortController().signal);
  const cluster = squidProgram().plain({ caches: 1, diskMb: 0, memoryMb: 1 });
  let cache;
  const deploy = (site) => {
    [cache] = site.caches;
    return cluster.deploy(site);
  };
  const send = () => client.fetch(cache, { client: 0, path: '/', expected: { 404: [0, 0] } });
  const folder = join(scratch, 'refused');
  try {
    const recording = record({ send }, { ...cluster, deploy }, { folder });
    await expect(recording).rejects.toThrow('through c1: status 403');
  } finally {
    client.close();
    other.stop();
  }
  expect(read(folder, 'c1.log')).toContain('TCP_DENIED/403');
  expect(existsSync(join(folder, 'truth.json'))).toBe(false);
});

it.each([
  [{ check: 'ideal', ranges: 0.1 }, '--check ideal takes no --ranges.'],
  [{ check: 'advice', storage: 'disk' }, '--check advice takes no --storage.'],
])('the script refuses %j', async (options, message) => {
  expect(await validate(options)).toEqual({ status: 2, output: `${message}\n` });
});
