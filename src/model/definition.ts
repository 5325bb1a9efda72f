// What each analytical model declares.
import type { Lengths } from './catalogue.js';
import type { GenerateOptions } from '../workload/generate.js';
import type { ReplayOptions } from '../run/plan.js';
import type { RunResult } from '../run/run.js';
import type { ModelSettings } from './settings.js';

export interface ModelParameter {
  /** The value's name in `--help`. */
  value: string;
  help: string;
  default?: string;
  /** Its commas make one value, and do not multiply the runs. */
  isList?: boolean;
}

export interface Figure {
  figure: string;
  model: number;
  replay: number;
}

/** The replay that matches a result. */
export interface CheckPlan {
  workload: 'zipf' | 'geometric' | 'age';
  generate: GenerateOptions & { caches: number };
  replay: ReplayOptions;
  /** About how many objects the caches hold, which sets the workload's length. */
  places: number;
  /** The objects' sizes by rank, if they are not all 1. */
  lengths?: Lengths;
  figures(runs: readonly RunResult[]): Figure[];
}

export interface Solved<Result> {
  result: Result;
  check: CheckPlan;
}

export interface ModelDefinition<Result> {
  summary: string;
  examples: string[];
  parameters: Record<string, ModelParameter>;
  /** The law that `--fit` estimates, and the streams of requests that follow it. */
  demand: { law: 'zipf' | 'age'; of: 'log' | 'pair' | 'caches' | 'clients' };
  solve(settings: ModelSettings): Solved<Result>;
}
