import { execFile } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, it } from 'vitest';
import { compare, modelOf } from '../../../scripts/validate/compare.js';
import { findSquid, NO_SQUID } from '../../../scripts/squid/installation.js';
import { squidCluster } from '../../../scripts/squid/cluster.js';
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
    const options = { ...WORKLOAD, storage, size, tolerance: TOLERANCE_POINTS, keep };
    const { status, output } = await validate(options);
    expect(status, output).toBe(0);

    const logs = ['c1.log', 'c2.log', 'c3.log'].map((name) => join(keep, name));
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

/** Ten seconds of traffic, in which every outcome is common. */
const WEB = {
  requests: 1200,
  rate: 120,
  objects: 300,
  lifetime: 2,
  large: 0.03,
  conditional: 0.2,
  ranges: 0.08,
  aborts: 0.05,
};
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
const readAll = (paths: string[]) => paths.map((path) => readFileSync(path, 'utf8')).join('');

describe('web-like traffic', () => {
  it.concurrent.for([1, 3])(
    'shows every outcome in %d live Squids',
    { timeout: LIMIT_MS },
    async (caches, { expect, skip }) => {
      skip(skipped, NO_SQUID);
      const folder = join(scratch, `web-${caches}`);
      const cluster = squidCluster({ caches, diskMb: 16, memoryMb: 1 });
      const { files, truth, timing } = await record(webTraffic(WEB), cluster, { folder });
      expect(JSON.parse(readAll([join(folder, 'truth.json')]))).toEqual(truth);
      expect(files.logs).toHaveLength(caches);
      expect(timing.mostInFlight).toBeGreaterThan(1);

      const log = readAll(files.logs);
      for (const outcome of OUTCOMES) expect(log.includes(outcome), outcome).toBe(true);
      const { squid, origin } = truth;
      expect(squid.requests).toBe(WEB.requests);
      expect(squid.outcomes.sibling > 0).toBe(caches > 1);
      expect(Object.keys(origin.byStatus)).toEqual(['200', '206', '304']);
      expect(origin.cutShort).toBeGreaterThan(0);

      // Squid and the origin count apart, and may differ only where a client hung up.
      const direct = log.split('\n').filter((line) => / GET \S+\/o\/.* \w*HIER_DIRECT/.test(line));
      const aborted = log.match(/_ABORTED/g).length;
      expect(Math.abs(origin.requests - direct.length)).toBeLessThanOrEqual(aborted);
      const whole = direct.filter((line) => / TCP_(MISS|REFRESH_MODIFIED)\/20[06] /.test(line));
      const wholeBytes = whole.reduce((sum, line) => sum + Number(line.split(/ +/)[4]), 0);
      // Squid's sizes include under 600 bytes of headers.
      expect(origin.bodyBytes).toBeGreaterThan(wholeBytes - 600 * whole.length);

      const headers = readAll(files.headerLogs);
      const httpOnly = (text: string) => text.replace(/^.* ICP_QUERY .*\n/gm, '');
      expect(httpOnly(headers).replace(/ ".*/g, '') === httpOnly(log), 'the same records').toBe(
        true,
      );
      const kinds = {
        'long-lived': /"public, max-age=31536000"/,
        'short-lived': /"max-age=\d"/,
        private: /"private, max-age=\d+"/,
        'no-store': /"no-store" "-" "\\"/,
        'no-cache': /"no-cache"/,
        heuristic: /_HIT\/200 .*stream "-" "-" "-" "\d+" "\d+" "[^"]+ GMT" "-" "-" "-"/,
        expires: /_HIT\/200 .*stream "-" .* "[^"]+ GMT" "[^"]+ GMT" "-"$/m,
        range: /"bytes \d+-\d+\/\d+" .* "bytes=\d+-\d+"/,
      };
      const all = readAll(files.expiresLogs);
      for (const [kind, pattern] of Object.entries(kinds))
        expect(pattern.test(all), kind).toBe(true);
      expect(all).not.toMatch(/_HIT\/\d+ .*"(private|no-store)/);
    },
  );

  it.concurrent('is recorded by the script', async ({ expect, skip }) => {
    skip(skipped, NO_SQUID);
    const keep = join(scratch, 'web-script');
    const options = {
      traffic: 'web',
      caches: 1,
      memory: '2MB',
      requests: 50,
      'long-lived': 1,
      keep,
    };
    const { status, output } = await validate(options);
    expect(status, output).toBe(0);
    expect(output).toContain('No prediction was checked.');
    expect(readAll([join(keep, 'c1.squid.conf')])).toMatch(
      /^cache_mem 2 MB\ncache_dir ufs \S+ 16 /m,
    );
    const { workload, squid } = JSON.parse(readAll([join(keep, 'truth.json')]));
    expect([workload.longLived, squid.requests]).toEqual([1, 50]);
  });
});

it('Squid refuses another origin, and the failed recording keeps its log', async ({ skip }) => {
  skip(skipped, NO_SQUID);
  const other = await startOrigin('127.0.0.1');
  const client = createClient(other, new AbortController().signal);
  const cluster = squidCluster({ caches: 1, diskMb: 0, memoryMb: 1 });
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
  expect(readAll([join(folder, 'c1.log')])).toContain('TCP_DENIED/403');
  expect(existsSync(join(folder, 'truth.json'))).toBe(false);
});

it.each([
  [{ ranges: 0.1 }, '--traffic ideal takes no --ranges.'],
  [{ traffic: 'web', storage: 'disk' }, '--traffic web takes no --storage.'],
])('the script refuses %j', async (options, message) => {
  expect(await validate(options)).toEqual({ status: 2, output: `${message}\n` });
});
