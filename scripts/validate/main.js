// npm run validate [-- --help]
// Exits with 1 if a gap is over the tolerance, and with 2 if nothing could be measured.
import { mkdtempSync, rmSync } from 'node:fs';
import { constants, tmpdir } from 'node:os';
import { join } from 'node:path';
import { squidCluster } from '../squid/cluster.js';
import { compare, modelOf } from './compare.js';
import { idealTraffic } from './ideal-traffic.js';
import { parseOptions } from './options.js';
import { record } from './record.js';
import { describePlan, describeRecording, describeResult, replayCommand } from './report.js';
import { webTraffic } from './web-traffic.js';

async function judgeIdeal({ files, truth, timing }, { store, tolerance, keep }) {
  const model = modelOf(store);
  const result = await compare(files.logs, model);
  const sent = truth.workload.requests;
  if (result.requests !== sent) {
    throw new Error(`${sent} requests were sent, but ${result.requests} were read.`);
  }
  console.log(describeResult(result, timing.rate, tolerance));
  if (keep !== undefined) console.log(`\n${replayCommand(files.logs, model)}`);
  return result.largestGap > tolerance ? 1 : 0;
}

async function validate(options, signal) {
  const { caches, stores, workload, keep } = options;
  const isIdeal = options.traffic === 'ideal';
  const traffic = isIdeal ? idealTraffic({ ...workload, caches }) : webTraffic(workload);
  const cluster = squidCluster({ caches, ...stores });
  console.log(describePlan(cluster, options.traffic, traffic.workload));

  const folder = keep ?? mkdtempSync(join(tmpdir(), 'coopcache-logs-'));
  try {
    const recording = await record(traffic, cluster, { folder, signal });
    if (isIdeal) return await judgeIdeal(recording, options);
    console.log(describeRecording(recording));
    return 0;
  } finally {
    if (keep === undefined) rmSync(folder, { recursive: true });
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
