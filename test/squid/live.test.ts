import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { it } from 'vitest';
import { compare, modelOf } from '../../scripts/squid/compare.js';
import { findSquid, NO_SQUID } from '../../scripts/squid/installation.js';
import { scratch } from '../helpers/files.js';

const SCRIPT = fileURLToPath(new URL('../../scripts/squid/main.js', import.meta.url));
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
