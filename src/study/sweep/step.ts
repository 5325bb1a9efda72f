// What the two kinds of step in a sweep have in common.
import { resolve } from 'node:path';
import type { PlacementOptions } from '../../parallel/options.js';
import { fingerprint } from '../../run/identity.js';
import { optionsOf, RECORDED, type RunSettings } from '../../run/settings/record.js';
import { flagOf } from '../../support/options.js';
import type { SweepExperiment, SweepLog } from './file.js';
import type { SweepStore } from './store.js';

export type SweepOptions = PlacementOptions;

/** One experiment on one log. */
export interface Step {
  experiment: SweepExperiment;
  fingerprint: string;
  store: SweepStore;
  common: SweepOptions;
  /** Names and records a table, or a run at `count` delays, that could not be made. */
  fail(run: string, error: unknown, count?: number): void;
}

export interface StepCounts {
  done: number;
  skipped: number;
  warnings: string[];
}

/** Names a run or a table by the options of which a step can have several values. */
export function flagsOf(run: Partial<RunSettings>): string {
  return RECORDED.filter(({ multiplies }) => multiplies)
    .flatMap((setting) => optionsOf(setting, run))
    .map(([name, text]) => `${flagOf(name)} ${text}`)
    .join(' ');
}

/** Names a step as it is written, whatever its logs hold. Peers count only by number. */
export function stepFingerprint(
  { label, command, reading, options }: SweepExperiment,
  log: SweepLog,
): string {
  const paths = Array.isArray(log) ? log.map((path) => resolve(path)) : log;
  const peers = reading.peer === undefined ? 0 : String(reading.peer).split(',').length;
  return fingerprint('step', label, command, paths, { ...reading, peer: peers }, options);
}
