// Warnings for requests that stand in more than one of the files read.
import { ORACLE_GENERAL } from '../../log/formats/oracle-general.js';
import { rotation } from '../../log/paths.js';
import { plural, someOf } from '../../support/text.js';
import { formatDuration } from '../../support/units.js';
import type { Assembled } from './assemble.js';
import { CSV_COLUMNS } from '../export.js';
import { objectUrl, type SourceInfo, type Trace } from '../trace.js';

interface Span extends SourceInfo {
  name: string;
  from: number;
  to: number;
  /** The object of one of its requests. */
  object?: number;
}

export function overlaps({ trace, names, copyOf, repeats }: Assembled): string[] {
  const { files } = trace.input;
  if (files.length < 2) return [];
  const spans = files.map((file, i): Span => ({
    ...file,
    name: names[i],
    from: Infinity,
    to: -Infinity,
    object: undefined,
  }));
  trace.source.forEach((source, i) => {
    const span = spans[source];
    span.from = Math.min(span.from, trace.timeMs[i]);
    span.to = Math.max(span.to, trace.timeMs[i]);
    span.object ??= trace.object[i];
  });
  const filled = spans.filter(({ object }) => object !== undefined);
  const copies = spans.flatMap((span, i) => {
    if (span.object === undefined) return [];
    const same = filled.find(({ sha256 }) => sha256 === span.sha256) ?? span;
    if (same !== span) {
      const which = same.name === span.name ? 'is given twice' : `is the same as ${same.name}`;
      return [`${span.name} ${which}, so its requests count twice.`];
    }
    const copied = copyOf.get(i);
    if (copied === undefined) return [];
    return [`${span.name} repeats the requests of ${names[copied]}, so they count twice.`];
  });
  if (copies.length === 0 && repeats > 0) {
    copies.push(
      `The files overlap: ${plural(repeats, 'request')} with the same time, client and URL in ` +
        'two of them will count twice.',
    );
  }
  const twice = [...copies, ...exportsAmongLogs(trace, filled)];
  return twice.length > 0 ? twice : rotatedOverlaps(filled);
}

/** An export has numbers for URLs and clients, so only its times show what it may repeat. */
function exportsAmongLogs(trace: Trace, spans: readonly Span[]): string[] {
  const isCsvExport = ({ columns = '', object = 0 }: Span): boolean =>
    CSV_COLUMNS.every((name) => columns.split(/\W+/).includes(name)) &&
    /^\d+$/.test(objectUrl(trace, object));
  const second = (ms: number): number => Math.floor(ms / 1000);
  return spans.flatMap((span) => {
    const binary = span.format === ORACLE_GENERAL;
    if (!binary && !isCsvExport(span)) return [];
    // Published traces come as several oracleGeneral files for the same hours.
    const others = spans.filter(
      (other) =>
        other.sha256 !== span.sha256 &&
        !(binary && other.format === ORACLE_GENERAL) &&
        second(Math.max(span.from, other.from)) <= second(Math.min(span.to, other.to)),
    );
    if (others.length === 0) return [];
    return [
      `${span.name} looks like an export from ingest, and covers the same time as ` +
        `${someOf(
          others.map(({ name }) => name),
          3,
        )}. If they come from the same log, its ` +
        'requests count twice: name only the logs, or keep exports in another folder.',
    ];
  });
}

/** Siblings' logs cover the same hours, but the files of one rotated set should not. */
function rotatedOverlaps(files: readonly Span[]): string[] {
  const spans = files.map((span) => ({ ...span, set: rotation(span.path).set }));
  return spans.flatMap((a, i) => {
    const overlap = (b: Span): number => Math.min(a.to, b.to) - Math.max(a.from, b.from);
    const b = spans.slice(0, i).find((other) => other.set === a.set && overlap(other) > 1000);
    if (b === undefined) return [];
    const length = formatDuration(overlap(b) / 1000);
    return [`${b.name} and ${a.name} overlap by ${length}, and are merged by time.`];
  });
}
