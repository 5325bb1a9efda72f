// How large the caches should be.
import { capacitiesInBytes } from '../../replay/layout.js';
import { totalOf } from '../../replay/metrics.js';
import type { RunResult } from '../../run/result.js';
import { distinct, groupsOf, meanOf, sum } from '../../support/collections.js';
import { canonicalSize, MB, parseQuantity } from '../../support/units.js';
import { hasOriginTimes, type Trace } from '../../trace/trace.js';
import { isEnough } from '../enough.js';
import { meanBeside } from './margins.js';
import type { AdvicePlan } from './plan.js';
import { FIRST_SEED, type Replayer, under } from './replays.js';

/** The advised set-up at one size, as means over the seeds. */
export interface SizePoint {
  size: string;
  /** For each cache; their mean, if they differ. */
  sizeBytes: number;
  latency: number;
  meanMs: number | null;
  hitRatio: number;
  byteHitRatio: number;
}

export interface Sizing {
  /** For each cache. */
  recommendedBytes: number;
  /** `given` if `--size` had one value, so that nothing was chosen. */
  from: 'powers-of-two' | 'list' | 'given';
  /** The sizes that were chosen from, the largest first. */
  among: string[];
  /** The rule asked for more, but the log is too short to fill a larger size. */
  heldBack: boolean;
  /** By ascending size. Half and twice the recommended size are among them. */
  points: SizePoint[];
}

/** A store may keep a tenth of its disk free, and rounds objects up to blocks. */
const ROOM = { share: 0.9, bytesAnObject: 4096 };

export const neverFilled = (runs: readonly RunResult[]): boolean =>
  runs.every(({ evictions }) => evictions === 0);

/** The most that a cache holds in the end under any seed; null if it evicts or is half full. */
export function unfilledBytes(
  trace: Trace,
  runs: readonly RunResult[],
  cache: number,
): number | null {
  const own = runs.map(({ caches }) => caches[cache]);
  if (own.length === 0 || own.some(({ evictions }) => evictions > 0)) return null;
  const most = Math.max(...own.map(({ storedBytes }) => storedBytes));
  return most < own[0].capacityBytes / 2 ? most / trace.input.rules.sample : null;
}

/** A `--size` with every amount multiplied, in its own unit. */
export function scaled(size: string, factor: number): string {
  return size
    .split('/')
    .map(parseQuantity)
    .map((quantity) => quantity && `${factor * quantity.amount}${quantity.unit}`)
    .join('/');
}

/** The largest first. The largest power of two has room for every object in each cache. */
function candidates(
  trace: Trace,
  { settings }: AdvicePlan,
): { from: Sizing['from']; sizes: string[] } {
  if (settings.size.length > 0) {
    const sizes = settings.size
      .map(({ text, value }) => ({
        text,
        bytes: sum(capacitiesInBytes(trace, value)) / value.length,
      }))
      .sort((a, b) => b.bytes - a.bytes)
      .map(({ text }) => text);
    return { from: sizes.length > 1 ? 'list' : 'given', sizes };
  }
  // Without sizes in the log, megabytes mean nothing.
  if (!trace.input.fields.includes('size')) return { from: 'given', sizes: ['5%'] };
  const bytes = (sum(trace.sizeBytes) + ROOM.bytesAnObject * trace.counts.objects) / ROOM.share;
  const top = Math.max(0, Math.ceil(Math.log2(bytes / trace.input.rules.sample / MB)));
  const sizes = Array.from({ length: top + 1 }, (_, i) =>
    canonicalSize(String(2 ** (top - i) * MB)),
  );
  return { from: 'powers-of-two', sizes };
}

/**
 * The smallest size at which the best set-up saves enough of the time that it saves at the largest.
 * While new objects keep coming, a log says nothing of caches that it never fills, so those are passed over.
 */
export async function chooseSize(
  trace: Trace,
  plan: AdvicePlan,
  replay: Replayer,
  policy: readonly string[],
  growing: boolean,
): Promise<{ size: string; others: string[] } & Pick<Sizing, 'from' | 'among' | 'heldBack'>> {
  const { from, sizes } = candidates(trace, plan);
  let [size] = sizes;
  let [most, unfilled, heldBack] = [NaN, false, false];
  for (const smaller of sizes.length > 1 ? sizes : []) {
    const { runs } = await replay({
      stage: `trying ${smaller}`,
      settings: { policy, size: smaller },
      seeds: FIRST_SEED,
    });
    const saved = 1 - Math.min(...runs.map(({ latency }) => latency));
    if (Number.isNaN(most)) most = saved;
    if (!isEnough(saved, most) && !(growing && unfilled)) break;
    size = smaller;
    heldBack = !isEnough(saved, most);
    unfilled = neverFilled(under(runs, 'isolated'));
  }
  const place = sizes.indexOf(size);
  const shown = from === 'list' ? sizes : [sizes[place - 2], sizes[place + 2]].filter(Boolean);
  const near = [0.5, 1, 2].map((factor) => scaled(size, factor));
  const key = (text: string): string => text.split('/').map(canonicalSize).join('/');
  const others = distinct([near[0], ...shown.filter((each) => !near.map(key).includes(key(each)))]);
  return { size, others, from, among: sizes, heldBack };
}

export const meanSizeBytes = (trace: Trace, { sizeBytes }: RunResult): number =>
  Math.round(sum(sizeBytes) / sizeBytes.length / trace.input.rules.sample);

export function meanMsOf(trace: Trace, runs: readonly RunResult[]): number | null {
  return hasOriginTimes(trace) ? meanOf(runs, ({ responseMs }) => responseMs.mean ?? 0) : null;
}

/** `base` has the same set-up at the advised size, with every seed. */
export function pointsOf(
  trace: Trace,
  runs: readonly RunResult[],
  base: readonly RunResult[],
): SizePoint[] {
  return groupsOf(runs, ({ size }) => size)
    .map((own) => {
      const mean = (amount: (run: RunResult) => number): number => meanBeside(base, own, amount);
      return {
        size: own[0].size,
        sizeBytes: meanSizeBytes(trace, own[0]),
        latency: mean(({ latency }) => latency),
        meanMs: hasOriginTimes(trace) ? mean(({ responseMs }) => responseMs.mean ?? 0) : null,
        hitRatio: mean(({ requests }) => 1 - requests.origin / totalOf(requests)),
        byteHitRatio: 1 - mean(({ bytes }) => bytes.origin / totalOf(bytes)),
      };
    })
    .sort((a, b) => a.sizeBytes - b.sizeBytes);
}
