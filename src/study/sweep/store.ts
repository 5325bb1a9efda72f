// What a sweep needs of the database.
import type { Trace } from '../../trace/trace.js';
import type { ReplayResult } from '../../run/replay.js';
import type { Checkpoints } from '../table4/search/checkpoint.js';
import type { Table4Result } from '../table4/table4.js';

export interface SweepFailure {
  label: string;
  command: 'replay' | 'table4';
  trace: string;
  /** The options that set the run or the table apart, as flags. */
  run: string;
  message: string;
}

/** A run at one delay. */
export interface RunKey {
  fingerprint: string;
  peerDelay: string;
}

export interface StepOptions {
  /** Names a step of a sweep file. Its runs make one experiment, however often they are added to. */
  step: string;
  label: string;
  /** Runs that the step asks for, and that are stored already. */
  skipped?: readonly RunKey[];
  /** Gives up soon on a locked database. */
  hurry?: boolean;
}

export interface SweepStore {
  /** @internal One for each time that a table is stored. */
  labelsOfTable(fingerprint: string): (string | null)[];
  /** @internal One for each time that a run is stored at that delay. */
  labelsOfRun(run: RunKey, needsBound?: boolean): (string | null)[];
  /** @internal Stores a table or some runs, but for what another command has stored in the meantime. */
  saveMissing(trace: Trace, result: ReplayResult | Table4Result, options: StepOptions): void;
  /** @internal */
  saveFailure(step: string, failure: SweepFailure): void;
  /** @internal */
  clearFailures(step: string): void;
  /** @internal Of the failures under these labels, it keeps only those of these steps. */
  keepFailures(labels: readonly string[], steps: readonly string[]): void;
  /** For the option of `table4`. Storing a table removes its checkpoint. */
  checkpoints: Checkpoints;
}
