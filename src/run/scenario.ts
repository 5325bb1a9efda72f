// The options that set up a group of caches, apart from how they cooperate.
import {
  type ChangeOptions,
  checkChanges,
  parseChanges,
  type WrittenChange,
} from '../replay/changes.js';
import { parseDistances, type WrittenDistance } from '../replay/distance.js';
import {
  capacitiesInBytes,
  layOut,
  type Layout,
  parseWarmup,
  type Warmup,
} from '../replay/layout.js';
import { type IntervalLength, parseInterval } from '../replay/timeline.js';
import { distinct, indices } from '../support/collections.js';
import { UsageError } from '../support/errors.js';
import { LIMITS } from '../support/limits.js';
import { expandList, type ListOption, perCache, product } from '../support/lists.js';
import { LARGEST_SEED } from '../support/random.js';
import { parseSize, parseWhole, type Size } from '../support/units.js';
import { assign, type AssignMode, parseAssignMode } from '../trace/assign.js';
import type { Trace } from '../trace/trace.js';

/** Every list of values, but for those of changes, multiplies the runs. */
export interface ScenarioOptions extends ChangeOptions {
  caches?: ListOption;
  size?: ListOption;
  assign?: ListOption;
  warmup?: ListOption;
  seed?: ListOption;
  /** That many seeds, counting up from `seed`. */
  seeds?: string | number;
  /** Count outcomes in intervals of this length: a time, or a share of the log's span. */
  interval?: string | number;
  /** A list of `cache@waypoint` or `cache@FILE`: a delay that changes over time. */
  distance?: ListOption;
}

/** One value or one per cache, and how the user wrote it. */
interface Written<T> {
  text: string;
  values: T[];
}

/** The options' values for one group of caches, read but not yet applied to a trace. */
export interface Choice {
  caches: number | undefined;
  size: Written<Size> | undefined;
  assign: { text: string; mode: AssignMode };
  warmup: Written<Warmup>;
  seed: number;
  changes: WrittenChange[];
  distances: WrittenDistance[];
  interval: IntervalLength | undefined;
  intervalText: string | null;
}

export interface Setup {
  cacheCount: number;
  size: string;
  assign: string;
  /** The hash of the file that `assign` names, if it names one. */
  assignSha256?: string;
  warmup: string;
  seed: number;
  /** The options that make caches fail, leave, join or move. */
  changes: string | null;
  interval: string | null;
}

export interface Scenario {
  setup: Setup;
  layOut(): Layout;
}

/** Changes are seen over time, so they bring a timeline. */
const INTERVAL_WITH_CHANGES = '5%';

export function parseSeeds({ seed = 1, seeds }: ScenarioOptions): number[] {
  const given = expandList('--seed', seed).map((text) =>
    parseWhole('--seed', text, 0, LARGEST_SEED),
  );
  if (seeds === undefined) return given;
  if (given.length > 1) throw new UsageError('--seeds counts up from one --seed, not from a list.');
  const count = parseWhole('--seeds', String(seeds), 1, LIMITS.seeds);
  return indices(count).map((i) => (given[0] + i) % (LARGEST_SEED + 1));
}

export async function parseChoices(
  options: ScenarioOptions,
  defaultWarmup: string,
): Promise<Choice[]> {
  const slashed = <T>(
    option: string,
    value: ListOption,
    parse: (text: string) => T,
  ): Written<T>[] =>
    expandList(option, value).map((text) => ({
      text,
      values: text.split('/').map((part) => parse(part)),
    }));
  const { caches, size } = options;
  const changes = parseChanges(options);
  const interval = options.interval ?? (changes.length > 0 ? INTERVAL_WITH_CHANGES : undefined);
  // A path may hold `..`, so this list has no ranges.
  const modes = distinct(String(options.assign ?? 'random').split(','));
  return product<Choice>({
    caches:
      caches === undefined
        ? [undefined]
        : expandList('--caches', caches).map((text) =>
            parseWhole('--caches', text, 1, LIMITS.caches),
          ),
    size: size === undefined ? [undefined] : slashed('--size', size, parseSize),
    assign: await Promise.all(
      modes.map(async (text) => ({ text, mode: await parseAssignMode(text) })),
    ),
    warmup: slashed('--warmup', options.warmup ?? defaultWarmup, parseWarmup),
    seed: parseSeeds(options),
    changes: [changes],
    distances: [await parseDistances(options.distance)],
    intervalText: [interval === undefined ? null : String(interval)],
    interval: [interval === undefined ? undefined : parseInterval(String(interval))],
  });
}

/** The number of caches, where it does not depend on how many files there are. */
export function cacheCountOf({ caches, size, assign: { mode } }: Choice): number | undefined {
  if (caches !== undefined) return caches;
  if (size !== undefined && size.values.length > 1) return size.values.length;
  if (mode === 'by-file') return undefined;
  return Math.min(LIMITS.caches, Math.max(4, typeof mode === 'object' ? mode.caches : 0));
}

export function checkChoice(choice: Choice, caches: number): void {
  perCache('--size', choice.size?.values ?? [null], caches);
  perCache('--warmup', choice.warmup.values, caches);
  checkChanges([...choice.changes, ...choice.distances], caches);
}

export function toScenario(
  trace: Trace,
  choice: Choice,
  defaultSize: (caches: number) => string,
): Scenario {
  const { assign: assignment, warmup, seed } = choice;
  const cacheCount = cacheCountOf(choice) ?? trace.input.files.length;
  const size = choice.size?.text ?? defaultSize(cacheCount);
  const capacityBytes = capacitiesInBytes(
    trace,
    perCache(
      '--size',
      size.split('/').map((part) => parseSize(part)),
      cacheCount,
    ),
  );
  const warmups = perCache('--warmup', warmup.values, cacheCount);
  const { mode } = assignment;
  return {
    setup: {
      cacheCount,
      size,
      assign: assignment.text,
      ...(typeof mode === 'object' && { assignSha256: mode.sha256 }),
      warmup: warmup.text,
      seed,
      changes: [...choice.changes, ...choice.distances].map(({ text }) => text).join(' ') || null,
      interval: choice.intervalText,
    },
    layOut: () =>
      layOut(trace, assign(trace, mode, cacheCount, seed), capacityBytes, warmups, choice),
  };
}
