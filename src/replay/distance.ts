// A cache whose distance from its peers changes over time. It replaces that cache's delay.
import { readSmallTable } from '../log/tables/small-table.js';
import type { Price } from '../policy/price.js';
import { sharedColumn } from '../support/columns.js';
import { DataError, oneOf, UsageError, UserError } from '../support/errors.js';
import { LIMITS } from '../support/limits.js';
import { Random, STREAMS } from '../support/random.js';
import { fromByteString, quote } from '../support/text.js';
import { parseAtLeastZero, parseShare } from '../support/units.js';
import { requestsAt, requireTimes, spanMs } from '../trace/clock.js';
import type { Trace } from '../trace/trace.js';
import { afterStartMs, parseWhen, type When } from './changes.js';
import { type Waypoint, waypointDelays } from './waypoint.js';

export interface WrittenDistance {
  text: string;
  cache: number;
  course: Waypoint | { when: When; delay: number }[];
}

export interface Distances {
  /** By request: an index into `delays`, or 0 where the usual delay holds. */
  of: Uint16Array;
  delays: number[];
}

/** Delays are rounded to this many steps, so that requests still fall into few classes. */
const STEPS = 10_000;
/** A bare time is in seconds, unless its heading says otherwise. */
const HEADING_UNITS: [string, RegExp][] = [
  ['ms', /(?:^|[^a-z])ms(?![a-z])|milli|[a-z]Ms$/i],
  ['min', /(?:^|[^a-z])min|minute/i],
  ['h', /(?:^|[^a-z])h(?:rs?)?(?![a-z])|hour/i],
  ['d', /(?:^|[^a-z])days?(?![a-z])/i],
];

export function distancePrice(distances: Distances | undefined, index: number): Price | undefined {
  return distances === undefined || index === 0
    ? undefined
    : { share: distances.delays[index], ms: 0 };
}

function parseWaypoint(settings: string[]): Waypoint {
  const model = { radius: 1000, min: 0, speed: 1, pause: 0 };
  for (const setting of settings) {
    const [key, value = ''] = setting.split('=');
    model[oneOf('waypoint parameter', key, ['speed', 'min', 'radius', 'pause'])] = parseAtLeastZero(
      `waypoint:${key}`,
      value,
    );
  }
  if (model.speed > 0 && model.min <= model.speed && model.speed <= model.radius) return model;
  throw new UsageError('waypoint needs a speed above 0, of at least min and at most the radius.');
}

async function readCourse(
  path: string,
): Promise<{ course: WrittenDistance['course']; sha256: string }> {
  const { rows, sha256 } = await readSmallTable(path);
  const first = rows.findIndex((row) => row?.some((cell) => /^[\d.]/.test(cell)));
  const heading = rows.slice(0, Math.max(0, first)).findLast((row) => row?.[1])?.[0] ?? '';
  const unit = HEADING_UNITS.find(([, pattern]) => pattern.test(heading))?.[0] ?? '';
  const course = rows.flatMap((row, index) => {
    if (index < first || row?.every((cell) => cell === '' || cell === '\x1a')) return [];
    const [time = '', delay = '', ...rest] = (row ?? []).map((cell) =>
      fromByteString(cell).replace(/,(?!\d{3}$)|(?<=^0),/, '.'),
    );
    try {
      if (rest.some((cell) => cell !== ''))
        throw new DataError('expected a time and a delay, and no more.');
      return [
        {
          when: parseWhen(
            'the time',
            /^[\d.]+$/.test(time) && Number(time) < 1e11 ? time + unit : time,
          ),
          delay: parseShare('the delay', delay),
        },
      ];
    } catch (error) {
      throw error instanceof UserError
        ? new DataError(`${path}:${index + 1}: ${error.message}`)
        : error;
    }
  });
  if (course.length === 0)
    throw new DataError(`${path} should have rows of a time and a delay, as in 90s,0.4.`);
  return { course, sha256 };
}

export async function parseDistance(flag: string, item: string): Promise<WrittenDistance> {
  const [, number, source] = /^([1-9]\d*)@(.+)$/.exec(item) ?? [];
  if (source === undefined) {
    throw new UsageError(
      `${flag}: ${quote(item)} should be a cache and a course, as in 4@waypoint or 4@delays.csv.`,
    );
  }
  const [cache, text] = [Number(number) - 1, `${flag} ${item}`];
  const [name, ...settings] = source.split(':');
  if (name === 'waypoint') return { text, cache, course: parseWaypoint(settings) };
  const { course, sha256 } = await readCourse(source);
  return { text: `${text} (SHA-256 ${sha256.slice(0, 16)})`, cache, course };
}

/** The delay at each request, if there is one yet; requests must not fall. */
function follow(
  trace: Trace,
  { text, cache, course }: WrittenDistance,
  seed: number,
): (request: number) => number | undefined {
  if (!Array.isArray(course))
    return waypointDelays(course, new Random(seed, STREAMS.firstWaypoint + cache));
  requireTimes(trace, text);
  const span = spanMs(trace);
  const steps = course
    .map(({ when, delay }) => ({
      timeMs: trace.timeMs[0] + afterStartMs(when, trace.timeMs[0], span),
      delay,
    }))
    .sort((a, b) => a.timeMs - b.timeMs);
  const starts = requestsAt(
    trace,
    steps.map(({ timeMs }) => timeMs),
  );
  if (starts[0] === trace.object.length)
    throw new DataError(`${text}: every time lies after the log's end.`);
  let passed = 0;
  return (request) => {
    while (passed < starts.length && starts[passed] <= request) passed++;
    return passed === 0 ? undefined : steps[passed - 1].delay;
  };
}

export function distancesOf(
  trace: Trace,
  cacheOf: Uint16Array,
  caches: number,
  written: readonly WrittenDistance[],
  seed: number,
): Distances | undefined {
  if (written.length === 0) return undefined;
  const courses: ((request: number) => number | undefined)[] = [];
  for (const each of written) courses[each.cache] = follow(trace, each, seed);
  const of = sharedColumn(Uint16Array, cacheOf.length);
  const indexOf = new Uint16Array(STEPS + 1);
  const delays = [NaN];
  for (let request = 0; request < of.length; request++) {
    const delay = courses[cacheOf[request]]?.(request);
    if (delay === undefined) continue;
    const step = Math.round(delay * STEPS);
    of[request] = indexOf[step] ||= delays.push(step / STEPS) - 1;
  }
  if (caches * delays.length > LIMITS.distanceClasses)
    throw new UsageError('--distance takes at most 400 caches, unless its delays are few.');
  return { of, delays };
}
