// The replays that advice is made from.
import type { Lean } from '../../proxy/learn/shares.js';
import { planSettings } from '../../run/plan.js';
import { type ReplayResult, runPlan } from '../../run/replay.js';
import type { RunResult } from '../../run/result.js';
import { parseSetting, type SettingName } from '../../run/settings/parse.js';
import type { ListOption } from '../../support/lists.js';
import type { Watcher } from '../../support/progress.js';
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
  firstSeed?: boolean;
  /** Also finds what each cache would cost alone. */
  baselines?: boolean;
  lean?: Lean;
}

export type Replayer = (request: Request) => Promise<ReplayResult>;

export function replayer(
  trace: Trace,
  plan: AdvicePlan,
  { signal, onProgress }: Watcher,
): Replayer {
  return async ({ stage, settings: own, firstSeed, baselines, lean }) => {
    const names = Object.keys(own) as SettingName[];
    const settings = {
      ...plan.settings,
      given: [...plan.settings.given, ...names].filter(
        (name) => !names.includes(name) || own[name] !== undefined,
      ),
      seed: plan.settings.seed.slice(0, firstSeed ? 1 : undefined),
    };
    for (const name of names) {
      Object.assign(settings, { [name]: await parseSetting(name, own[name]) });
    }
    const replays = { ...planSettings(settings, plan), lean, withoutBaselines: !baselines };
    return runPlan(trace, replays, {
      signal,
      onProgress: (progress) => onProgress?.({ ...progress, stage }),
    });
  };
}

export const under = (runs: readonly RunResult[], policy: string): RunResult[] =>
  runs.filter((run) => run.policy === policy);
