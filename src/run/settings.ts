import type { RunResult } from './run.js';

/** The options of which one command can have several values, apart from the seed and the delay. */
export const SETTINGS = [
  'cacheCount',
  'size',
  'assign',
  'warmup',
  'evict',
  'storage',
  'maxObjectBytes',
  'ttlMs',
  'policy',
] as const;

export type Settings = Pick<RunResult, (typeof SETTINGS)[number]>;

export function settingsOf(run: Settings): Settings {
  return Object.fromEntries(SETTINGS.map((key) => [key, run[key]])) as Settings;
}
