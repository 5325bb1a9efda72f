// Short names for work, which are equal only if the results would be.
import { createHash } from 'node:crypto';
import { resolve } from 'node:path';
import { revisionOf } from '../policy/registry.js';
import { VERSION } from '../support/version.js';
import type { Trace } from '../trace/trace.js';
import type { Setup } from './scenario.js';
import type { SweepExperiment, SweepLog } from '../study/sweep/file.js';
import type { Variant } from './variants.js';

export type RunSettings = Setup & Variant & { chargeDetours: boolean };

function digest(...parts: unknown[]): string {
  return createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 24);
}

/** Paths play no part. Peers are known by their lines, so that no address can be guessed from it. */
export function traceIdentity({ input: { files, rules, formatOptions }, counts }: Trace): unknown {
  return [
    files.map(({ sha256, peerLines }) => [sha256, peerLines]),
    { ...rules, peer: undefined },
    formatOptions,
    counts,
  ];
}

function groupOf({ cacheCount, size, assign, assignSha256, warmup, changes }: Setup): unknown {
  return [cacheCount, size, assignSha256 ?? assign, warmup, changes];
}

/** Equal for the runs that differ only in policy and seed, and so can be compared. */
export function setupFingerprint(trace: Trace, run: RunSettings): string {
  return digest(
    traceIdentity(trace),
    groupOf(run),
    run.evict,
    run.storage,
    run.maxObjectBytes,
    run.ttlMs,
    run.chargeDetours,
  );
}

export function runFingerprint(
  trace: Trace,
  run: RunSettings,
  delayMatrix?: readonly number[],
): string {
  return digest(
    VERSION,
    setupFingerprint(trace, run),
    run.policy,
    revisionOf(run.policy)?.reuseKey,
    run.seed,
    run.interval,
    delayMatrix,
  );
}

/** Names a step of a sweep as it is written, whatever its logs hold. Peers count only by number. */
export function stepFingerprint(
  { label, command, reading, options }: SweepExperiment,
  log: SweepLog,
): string {
  const paths = Array.isArray(log) ? log.map((path) => resolve(path)) : log;
  const peers = reading.peer === undefined ? 0 : String(reading.peer).split(',').length;
  return digest('step', label, command, paths, { ...reading, peer: peers }, options);
}

export function table4Fingerprint(
  trace: Trace,
  setup: Setup,
  { method, step, starts }: { method: string; step: number; starts: number },
  delays: readonly number[],
): string {
  return digest(
    VERSION,
    traceIdentity(trace),
    groupOf(setup),
    setup.seed,
    method,
    step,
    starts,
    delays,
  );
}
