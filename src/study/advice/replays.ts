// The replays that advice is made from.
import type { KeptPool } from '../../parallel/options.js';
import type { Lean } from '../../proxy/learn/shares.js';
import { planSettings } from '../../run/plan.js';
import { type ReplayResult, runPlan } from '../../run/replay.js';
import type { RunResult } from '../../run/result.js';
import { asTypical } from '../../run/sampling.js';
import { parseSetting, type SettingName } from '../../run/settings/parse.js';
import { sum } from '../../support/collections.js';
import type { ListOption } from '../../support/lists.js';
import type { Progress, Watcher } from '../../support/progress.js';
import type { Trace } from '../../trace/trace.js';
import type { AdvicePlan } from './plan.js';

export interface Request {
  /** For the progress bar. */
  stage: string;
  /** Settings in place of the plan's. One that is undefined counts as not given. */
  settings: Partial<Record<SettingName, ListOption>> & {
    policy: readonly string[];
    size: ListOption;
  };
  /** The places among the plan's seeds of the first, and of the one after the last. By default all. */
  seeds?: readonly [from: number, to: number];
  /** Also finds what each cache would cost alone. */
  baselines?: boolean;
  lean?: Lean;
}

export const FIRST_SEED = [0, 1] as const;

/** Under `--sample`, its runs are weighted to stand for the whole log. */
export type Replayer = (request: Request) => Promise<ReplayResult>;

const originals = new WeakMap<RunResult, RunResult>();

/** A replayer's run as it was measured. */
export const asMeasured = (run: RunResult): RunResult => originals.get(run) ?? run;

/** Requests may be under way together, and then share one progress bar. */
export function replayer(
  trace: Trace,
  plan: AdvicePlan,
  { signal, onProgress }: Watcher,
  kept?: KeptPool,
): Replayer {
  let together: Progress[] = [];
  let underWay = 0;
  return async ({ stage, settings: own, seeds = [0, Infinity], baselines, lean }) => {
    const progress = { stage, done: 0, total: 0 };
    together = underWay++ === 0 ? [progress] : [...together, progress];
    const names = Object.keys(own) as SettingName[];
    const settings = {
      ...plan.settings,
      given: [...plan.settings.given, ...names].filter(
        (name) => !names.includes(name) || own[name] !== undefined,
      ),
      seed: plan.settings.seed.slice(...seeds),
    };
    for (const name of names) {
      Object.assign(settings, { [name]: await parseSetting(name, own[name]) });
    }
    const replays = { ...planSettings(settings, plan), lean, kept, withoutBaselines: !baselines };
    const result = await runPlan(trace, replays, {
      signal,
      onProgress({ done, total }) {
        Object.assign(progress, { done, total });
        const all = (key: 'done' | 'total'): number => sum(together.map((each) => each[key]));
        const earliest = together.find((each) => each.done < each.total) ?? progress;
        onProgress?.({ stage: earliest.stage, done: all('done'), total: all('total') });
      },
    }).finally(() => underWay--);
    const runs = result.runs.map((run) => asTypical(run, trace.input.rules.sample));
    runs.forEach((run, i) => originals.set(run, result.runs[i]));
    return { ...result, runs };
  };
}

export const under = (runs: readonly RunResult[], policy: string): RunResult[] =>
  runs.filter((run) => run.policy === policy);
