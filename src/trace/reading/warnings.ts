// What the user should know about a log that could be read.
import { TELLING } from '../../log/looks.js';
import { groupsOf } from '../../support/collections.js';
import { occurrences } from '../../support/columns.js';
import {
  formatCount,
  formatPercent,
  fromByteString,
  plural,
  printable,
  someOf,
} from '../../support/text.js';
import { formatDuration } from '../../support/units.js';
import type { Assembled } from './assemble.js';
import type { Collector, FileTally } from './collector.js';
import { trafficMix } from '../coverage.js';
import { overlaps } from './overlaps.js';
import type { Trace } from '../trace.js';

export function damagedLines({ damaged, malformedLines }: Collector): string {
  const rest = malformedLines - damaged.length;
  const lines =
    rest > 0 && damaged.length > 0 ? [...damaged, `and ${formatCount(rest)} more`] : damaged;
  return lines.map((line) => `\n  ${line}`).join('');
}

export function timeSpan({ from, to }: { from: number; to: number }): string {
  const iso = (ms: number): string => `${new Date(ms).toISOString().slice(0, 19)}Z`;
  return `from ${iso(from)} to ${iso(to)}`;
}

export function readingWarnings(
  assembled: Assembled,
  collector: Collector,
  tallies: readonly FileTally[],
  ofFiles: readonly string[],
): string[] {
  const { trace } = assembled;
  const warnings: string[] = [];
  if (collector.damaged.length > 0) {
    const count = plural(collector.malformedLines, 'malformed line');
    warnings.push(`${count} could not be read:${damagedLines(collector)}`);
  }
  for (const { path, stepBack } of tallies) {
    if (stepBack === undefined) continue;
    warnings.push(
      `${path}:${stepBack.line}: the timestamps step back by ` +
        `${formatDuration(stepBack.ms / 1000)}. The file is replayed in the order of its lines.`,
    );
  }
  return [
    ...warnings,
    ...overlaps(assembled),
    ...idleWindow(trace),
    ...peers(collector),
    ...missingFields(trace, collector, ofFiles),
    ...littleCacheable(trace),
    ...manyRanges(trace),
  ];
}

const MOST_ALIKE = 3;

/** Where many files have the same warning, but for its numbers and examples, one stands for all. */
export function sumUp(warnings: readonly string[], paths: ReadonlySet<string>): string[] {
  const kindOf = (warning: string): string => {
    const path = [...warning.matchAll(/[: ]/g)].find(({ index }) =>
      paths.has(warning.slice(0, index)),
    );
    return path ? warning.slice(path.index).replace(/\(such as .*?"\)|\d[\d,.]*/g, '') : warning;
  };
  const instead = new Map<string, string[]>();
  for (const group of groupsOf(warnings, kindOf)) {
    if (group.length <= MOST_ALIKE) continue;
    for (const warning of group) instead.set(warning, []);
    instead.set(group[0], [
      `${group[0]} There are ${formatCount(group.length - 1)} more warnings like this one.`,
    ]);
  }
  return warnings.flatMap((warning) => instead.get(warning) ?? warning);
}

const MANY_RANGES = 0.1;

function manyRanges({ counts, input, exchanges }: Trace): string[] {
  const ranges = input.totals?.ranges ?? 0;
  if (ranges < Math.max(5, MANY_RANGES * counts.requests)) return [];
  if (exchanges?.loggedHeaders.includes('content-range')) return [];
  return [
    `${formatPercent(ranges, counts.requests)} of the requests got part of an object (status 206), ` +
      'and no range was read for them. All ranges of a URL count as one object, as large as its ' +
      'largest reply, so hits may be overstated and sizes understated.',
  ];
}

/** A bound may have been meant otherwise: 20260301 is read as seconds since 1970. */
function idleWindow({ counts, input, timeMs }: Trace): string[] {
  const { from, until } = input.rules;
  if ((from ?? until) === null || counts.skipped['time-window'] !== undefined) return [];
  const given = Object.entries({ from, until }).flatMap(([name, ms]) =>
    ms === null ? [] : [`--${name} ${new Date(ms).toISOString()}`],
  );
  const span = timeSpan({
    from: timeMs.reduce((a, b) => Math.min(a, b)),
    to: timeMs.reduce((a, b) => Math.max(a, b)),
  });
  return [`No line is left out by ${given.join(' ')}: the requests run ${span}.`];
}

function peers({ likelyPeers, unseenPeers, clients }: Collector): string[] {
  const warnings = [];
  const names = [...likelyPeers].map((id) => printable(fromByteString(clients.nameAt(id)))).sort();
  if (names.length > 0 && !names.includes('')) {
    warnings.push(
      'Some clients look like sibling caches: they send ICP or HTCP queries or fetch digests. ' +
        `Their fetches count as users' requests unless you pass --peer ${names.slice(0, 64).join(',')}`,
    );
  }
  if (unseenPeers.size > 0) {
    warnings.push(`No line comes from --peer ${printable(someOf([...unseenPeers]))}.`);
  }
  return warnings;
}

function missingFields(
  { counts, input }: Trace,
  collector: Collector,
  ofFiles: readonly string[],
): string[] {
  const { fields, rules, files } = input;
  const log = files.length > 1 ? 'At least one file' : 'The log';
  const warnings = [];
  if (!fields.includes('elapsed') && typeof rules.originTime === 'string') {
    const unread = ofFiles.some((warning) => warning.includes(`looks like ${TELLING.elapsed}`));
    const cause = unread ? 'No elapsed time is read' : `${log} has no elapsed times`;
    warnings.push(
      `${cause}, so every origin time is 1 and latency counts requests. ` +
        'To model times, pass --origin-time 80ms+2MB/s.',
    );
  }
  if (!fields.includes('size')) {
    warnings.push(`${log} has no sizes, so every object counts as 1 and --size counts objects.`);
  }
  if (counts.clients === 0) {
    warnings.push(`${log} has no clients, so each request is assigned to a cache on its own.`);
  } else if (rules.user === 'login' && collector.logins === 0) {
    warnings.push('No request has a login name, so clients are told apart by address.');
  }
  if (!fields.includes('time') && files.length > 1) {
    warnings.push(`${log} has no timestamps, so the files are replayed one after another.`);
  }
  return warnings;
}

function littleCacheable(trace: Trace): string[] {
  const { replayed, tunnels } = trafficMix(trace);
  if (replayed.requests >= 1 / 2) return [];
  const little = `Little is cacheable: ${formatPercent(replayed.requests)} of the requests.`;
  if (tunnels.requests < 1 / 4) return [`${little} \`coopcache inspect\` lists the reasons.`];
  return [
    `${little} ${formatPercent(tunnels.requests)} are CONNECT tunnels, which no cache can see into. ` +
      "Today's forward proxies are often 75 to 95% CONNECT tunnels.",
  ];
}

/** `largest` is worth a warning from this factor on, unless the times are too short to matter. */
const INFLATED = { factor: 2, byMs: 50 };

/** One slow fetch of a popular object then sets the time of all its misses. */
export function originTimeWarning({ input }: Trace): string | undefined {
  const { totals, rules, fields } = input;
  if (totals === undefined || totals.fetches === 0) return undefined;
  if (rules.originTime !== 'largest' || !fields.includes('elapsed')) return undefined;
  const loggedMs = totals.fetchMs / totals.fetches;
  const largestMs = totals.largestFetchMs / totals.fetches;
  if (largestMs < Math.max(INFLATED.factor * loggedMs, loggedMs + INFLATED.byMs)) return undefined;
  const shown = (ms: number): string =>
    ms < 1000 ? `${Math.round(ms)} ms` : formatDuration(ms / 1000);
  return (
    `Each object's origin time is the largest that was logged for it, which makes the mean fetch ` +
    `${shown(largestMs)} where the log says ${shown(loggedMs)}. For times closer to the log's, ` +
    'pass --origin-time median.'
  );
}

/** Results then hang on where the busiest clients land. */
export function skewWarning(trace: Trace): string | undefined {
  const { clients, requests } = trace.counts;
  const counts = occurrences(trace.client, clients).sort().reverse();
  let busiest = 0;
  let made = 0;
  while (busiest < clients && made <= requests / 2) made += counts[busiest++];
  if (clients < 4 || busiest > Math.min(10, clients / 4)) return undefined;
  return (
    `${plural(busiest, 'client')} of ${formatCount(clients)} made ${formatPercent(made, requests)} ` +
    'of the requests, so results depend on the assignment. Try several seeds, or --assign balanced.'
  );
}
