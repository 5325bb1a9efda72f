// What each analytical model declares.
import type { Lengths } from './catalogue.js';
import type { GenerateOptions } from '../workload/generate.js';
import type { ReplayOptions } from '../run/plan.js';
import type { RunResult } from '../run/result.js';
import type { Row, Section } from './cells.js';
import type { ModelParameter } from './parameters.js';
import type { ModelSettings } from './settings.js';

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

/** In objects, for the even and the odd streams: a stream's own cache, and its peer's. */
export interface CacheSizes {
  own: number[];
  peer: number[];
}

export interface ModelDefinition<Result> {
  summary: string;
  examples: string[];
  parameters: Record<string, ModelParameter>;
  /** The law that `--fit` estimates, and the streams of requests that follow it. */
  demand:
    | { law: 'zipf'; of: 'log' | 'caches' }
    | { law: 'age'; of: 'pair' | 'clients'; sizes: (settings: ModelSettings) => CacheSizes };
  solve(settings: ModelSettings): { result: Result; check: CheckPlan };
  /** One result in full. */
  sections(result: Result): Section[];
  /** The row that stands for a result among several. */
  headline(result: Result): Row;
  /** Says what those rows leave out. */
  sweepNote?(result: Result): string | undefined;
}
