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

/** The items with equal keys, in order of first appearance. */
export function groupsOf<T>(items: readonly T[], keyOf: (item: T) => unknown): T[][] {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = JSON.stringify(keyOf(item));
    if (groups.get(key)?.push(item) === undefined) groups.set(key, [item]);
  }
  return [...groups.values()];
}
