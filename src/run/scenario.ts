// The settings that lay a group of caches over a trace.
import { checkChanges, type WrittenChange } from '../replay/changes.js';
import type { WrittenDistance } from '../replay/distance.js';
import { capacitiesInBytes, layOut, type Layout } from '../replay/layout.js';
import type { IntervalLength } from '../replay/timeline.js';
import { groupsOf } from '../support/collections.js';
import { UsageError } from '../support/errors.js';
import { LIMITS } from '../support/limits.js';
import { perCache, product } from '../support/lists.js';
import type { Size } from '../support/units.js';
import { assign } from '../trace/assign.js';
import type { Trace } from '../trace/trace.js';
import { distinctValues, type Settings } from './settings/parse.js';
import type { Setup } from './settings/record.js';
import type { Written } from './settings/setting.js';

/** One group of caches as the settings describe it, before any trace is known. */
export interface Group {
  caches?: number;
  size?: Written<Size[]>;
  assign: Settings['assign'][number];
  warmup: Settings['warmup'][number];
  seed: number;
  changes: WrittenChange[];
  distances: WrittenDistance[];
  interval?: Written<IntervalLength>;
}

/** A group of caches on a trace. */
export interface Scenario {
  setup: Setup;
  interval?: IntervalLength;
  layOut(): Layout;
}

/** Changes are seen over time, so they bring a timeline. */
const INTERVAL_WITH_CHANGES = { text: '5%', value: { share: 0.05 } };

const valuesOf = <T>(written: readonly Written<T>[]): T[] => written.map(({ value }) => value);
const orUndefined = <T>(values: T[]): (T | undefined)[] =>
  values.length > 0 ? values : [undefined];

/** Every combination of the settings' values. */
export function groupsIn(settings: Settings): Group[] {
  const changes = valuesOf([...settings.fail, ...settings.leave, ...settings.join]);
  const distances = valuesOf(settings.distance);
  const twice = groupsOf(distances, ({ cache }) => cache).find(({ length }) => length > 1);
  if (twice) throw new UsageError(`--distance names cache ${twice[0].cache + 1} twice.`);
  return product<Group>({
    caches: orUndefined(valuesOf(distinctValues(settings.caches))),
    size: orUndefined(settings.size),
    assign: distinctValues(settings.assign),
    warmup: settings.warmup,
    seed: valuesOf(distinctValues(settings.seed)),
    changes: [changes],
    distances: [distances],
    interval: [settings.interval.at(0) ?? (changes.length > 0 ? INTERVAL_WITH_CHANGES : undefined)],
  });
}

/** The number of caches, where it does not depend on how many files there are. */
export function cacheCountOf({ caches, size, assign: { value: mode } }: Group): number | undefined {
  if (caches !== undefined) return caches;
  if (size !== undefined && size.value.length > 1) return size.value.length;
  if (mode === 'by-file') return undefined;
  return Math.min(LIMITS.caches, Math.max(4, typeof mode === 'object' ? mode.caches : 0));
}

export function checkGroup(group: Group, caches: number): void {
  perCache('--size', group.size?.value ?? [null], caches);
  perCache('--warmup', group.warmup.value, caches);
  checkChanges([...group.changes, ...group.distances], caches);
}

/** What a result records of a group. Without a trace, the number of caches and their size may be open. */
export function describeGroup(group: Group): Partial<Setup> & Omit<Setup, 'cacheCount' | 'size'> {
  const mode = group.assign.value;
  return {
    cacheCount: group.caches,
    size: group.size?.text,
    assign: group.assign.text,
    ...(typeof mode === 'object' && { assignSha256: mode.sha256 }),
    warmup: group.warmup.text,
    seed: group.seed,
    changes: [...group.changes, ...group.distances].map(({ text }) => text).join(' ') || null,
    interval: group.interval?.text ?? null,
  };
}

/** The paper's four sizes; any other number of caches is spread over the same range. */
function paperSizes(caches: number): Written<Size[]> {
  const amounts = Array.from({ length: caches }, (_, i) =>
    Math.round(2400 + (2400 * i) / Math.max(1, caches - 1)),
  );
  return {
    text: amounts.map((amount) => `${amount}x`).join('/'),
    value: amounts.map((amount) => ({ amount, unit: 'mean-objects' })),
  };
}

/** Layouts are kept for other sizes, while they have up to this many requests in all. */
const REMEMBERED_REQUESTS = 2 ** 24;
const MOST_REMEMBERED = 32;
const layouts = new WeakMap<Trace, Map<string, Layout>>();

function rememberLayout(trace: Trace, key: string, make: () => Layout): Layout {
  const known = layouts.get(trace) ?? new Map<string, Layout>();
  const layout = known.get(key) ?? make();
  layouts.set(trace, known.set(key, layout));
  const most = Math.min(MOST_REMEMBERED, REMEMBERED_REQUESTS / trace.counts.requests);
  if (known.size > Math.max(1, most)) known.delete([...known.keys()][0]);
  return layout;
}

/** Only Table 4 leaves the size open. */
export function toScenario(trace: Trace, group: Group): Scenario {
  const cacheCount = cacheCountOf(group) ?? trace.input.files.length;
  const { size = paperSizes(cacheCount), seed } = group;
  const capacityBytes = capacitiesInBytes(trace, perCache('--size', size.value, cacheCount));
  const warmups = perCache('--warmup', group.warmup.value, cacheCount);
  const interval = group.interval?.value;
  const setup = { ...describeGroup(group), cacheCount, size: size.text };
  return {
    setup,
    interval,
    layOut() {
      const key = JSON.stringify({ ...setup, size: undefined });
      const layout = rememberLayout(trace, key, () => {
        const assigned = assign(trace, group.assign.value, cacheCount, seed);
        return layOut(trace, assigned, capacityBytes, warmups, { ...group, interval });
      });
      return { ...layout, capacityBytes };
    },
  };
}
