// npm run validate [-- --help]
// Exits with 1 if a gap is over the tolerance, and with 2 if nothing could be measured.
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { constants, tmpdir } from 'node:os';
import { join } from 'node:path';
import { compare, modelOf } from './compare.js';
import { findSquid, NO_SQUID, versionOf } from './installation.js';
import { parseOptions } from './options.js';
import { record } from './record.js';
import { describePlan, describeResult, replayCommand } from './report.js';
import { makeWorkload } from './workload.js';

async function validate(options, signal) {
  const { store, rate, tolerance, keep } = options;
  const program = findSquid();
  if (program === undefined) throw new Error(`${NO_SQUID}.`);
  const workload = makeWorkload(options);
  console.log(describePlan(versionOf(program), options));

  const logFolder = keep ?? mkdtempSync(join(tmpdir(), 'coopcache-logs-'));
  mkdirSync(logFolder, { recursive: true });
  try {
    const recording = await record(workload, { program, store, rate, logFolder, signal });
    const model = modelOf(store);
    const result = await compare(recording.logs, model);
    if (result.requests !== workload.length) {
      throw new Error(`${workload.length} requests were sent, but ${result.requests} were read.`);
    }
    console.log(describeResult(result, recording.reachedRate, tolerance));
    if (keep !== undefined) console.log(`\n${replayCommand(recording.logs, model)}`);
    return result.largestGap > tolerance ? 1 : 0;
  } finally {
    if (keep === undefined) rmSync(logFolder, { recursive: true });
  }
}

const interruption = new AbortController();
const { signal } = interruption;
for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
  process.on(name, () => interruption.abort(name));
}

try {
  process.exitCode = await validate(parseOptions(process.argv), signal);
} catch (error) {
  if (!signal.aborted) console.error(error.message);
  process.exitCode = signal.aborted ? 128 + constants.signals[signal.reason] : 2;
}
