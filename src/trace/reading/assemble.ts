// What was collected from the files, to a Trace.
import { type Logging, type Field, FIELDS } from '../../log/record.js';
import { isWholeMiss } from '../../log/results.js';
import { indices, sum } from '../../support/collections.js';
import { selectNames } from '../../support/interner.js';
import type { Collector } from './collector.js';
import { commonLogging } from './exchange-collector.js';
import { mapExchanges } from '../exchange-columns.js';
import type { Exchanges } from '../exchanges.js';
import { SKIP_REASONS, type SkipReason } from '../filter.js';
import { countRepeats, findCopies, mergeByTime } from './merge.js';
import { makeObjects } from './objects.js';
import type { TraceRules } from '../rules.js';
import { countPopular } from '../totals.js';
import type { SourceInfo, Trace } from '../trace.js';

export interface ReadFile {
  /** For messages. It names the trace file too, if the log was read from one. */
  name: string;
  info: SourceInfo;
  fields: readonly Field[];
  logging: Logging;
  /** How many requests had been collected at its end. */
  end: number;
}

export interface Assembled {
  trace: Trace;
  names: string[];
  /** For a file that is a copy of an earlier one, that file. */
  copyOf: Map<number, number>;
  /** Requests that stand in two files. */
  repeats: number;
}

/** Numbers the ids in a column by first appearance, and returns the old id of each. */
function renumber(column: Int32Array, ids: number): number[] {
  const renumbered = new Int32Array(ids);
  const old: number[] = [];
  for (let i = 0; i < column.length; i++) {
    column[i] = (renumbered[column[i]] ||= old.push(column[i])) - 1;
  }
  return old;
}

/** The first `kept` requests. A field that is used in no file reads as it does in the objects. */
function keptExchanges(all: Exchanges, kept: number, fields: readonly Field[]): Exchanges {
  const exchanges = mapExchanges(all, (column) => column.subarray(0, kept));
  if (!fields.includes('elapsed')) exchanges.elapsedMs.fill(0);
  if (!fields.includes('size')) {
    exchanges.loggedBytes.fill(1);
    exchanges.countsHeaders = false;
  }
  return exchanges;
}

export function assemble(collector: Collector, files: ReadFile[], rules: TraceRules): Assembled {
  const { columns, urls, clients, totals } = collector;
  collector.close();
  const ends = files.map(({ end }) => end);
  const filled = files.filter(({ end }, i) => end > (ends[i - 1] ?? 0));
  const requests = columns.finish(ends, commonLogging(filled.map(({ logging }) => logging)));
  const largest = {
    sizeBytes: columns.largestSize.subarray(0, urls.count),
    originTimeMs: columns.largestElapsed.subarray(0, urls.count),
  };
  const hasElapsed = filled.some((file) => file.fields.includes('elapsed'));
  // A field that is blank on every line is as good as missing.
  const blank: Partial<Record<Field, boolean>> = {
    elapsed: hasElapsed && !largest.originTimeMs.some((ms) => ms > 0),
    client: clients.count === 1 && /^-?$/.test(clients.nameAt(0)),
  };
  const fields = FIELDS.filter(
    (field) => !blank[field] && filled.every((file) => file.fields.includes(field)),
  );
  const hasClients =
    fields.includes('client') ||
    (rules.user === 'login' && fields.includes('user') && !blank.client);

  const timed = fields.includes('time');
  if (!timed) requests.timeMs.fill(0);
  const compared = [requests.url, requests.timeMs, ...(hasClients ? [requests.client] : [])];
  const copyOf = findCopies(compared, ends);
  let repeats = 0;
  if (timed && filled.length > 1) {
    mergeByTime(requests, ends);
    if (hasClients) repeats = countRepeats(requests, urls.count);
  }

  const sized = fields.includes('size');
  if (sized) collector.unsized.discount(largest.sizeBytes, totals);
  const versions = rules.sizeRule === 'versions';
  for (let url = 0; url < urls.count && !versions && hasElapsed; url++) {
    if (sized && largest.sizeBytes[url] === 0) continue;
    totals.largestFetchMs += columns.fetches[url] * largest.originTimeMs[url];
  }
  // Trace files bring their own counts, and no `fetches`.
  if (fields.includes('result') && totals.popular === 0)
    countPopular(totals, requests.url, columns.fetches, largest.sizeBytes);
  const { objects, kept } = makeObjects(requests, largest, rules, fields);
  const exchanges = requests.exchanges && keptExchanges(requests.exchanges, kept, fields);
  // Each version has a largest time of its own.
  for (let i = 0; i < kept && versions && exchanges; i++) {
    if (!isWholeMiss(exchanges.result[i], exchanges.status[i])) continue;
    totals.largestFetchMs += objects.originTimeMs[requests.url[i]];
  }
  if (kept < columns.length) collector.skip('no-size', columns.length - kept, 0);

  const client = requests.client.subarray(0, kept);
  if (!hasClients && clients.count > 1) client.fill(0);
  const collectedClients = hasClients
    ? renumber(client, clients.count)
    : indices(Math.min(1, kept));

  const skips = (Object.keys(SKIP_REASONS) as SkipReason[]).flatMap((reason) => {
    const skipped = collector.skipped.get(reason);
    return skipped === undefined ? [] : [{ reason, ...skipped }];
  });
  const trace: Trace = {
    counts: {
      lines: kept + collector.malformedLines + sum(skips.map(({ lines }) => lines)),
      requests: kept,
      objects: objects.url.length,
      clients: hasClients ? collectedClients.length : 0,
      malformed: collector.malformedLines,
      skipped: Object.fromEntries(skips.map(({ reason, lines }) => [reason, lines])),
    },
    input: {
      files: files.map(({ info }) => info),
      fields,
      rules,
      formatOptions: {},
      keptBytes: collector.keptBytes,
      skippedBytes: Object.fromEntries(skips.map(({ reason, bytes }) => [reason, bytes])),
      warnings: [],
      ...(collector.hasTotals && { totals }),
      ...(collector.census && { census: collector.census.finish() }),
    },
    object: requests.url.subarray(0, kept),
    client,
    source: requests.source.subarray(0, kept),
    timeMs: requests.timeMs.subarray(0, kept),
    sizeBytes: objects.sizeBytes,
    originTimeMs: objects.originTimeMs,
    url: objects.url,
    ...(collector.keepsExchanges && { exchanges }),
    urls: urls.names(),
    clientNames: selectNames(clients.names(), collectedClients),
  };
  return { trace, names: files.map(({ name }) => name), copyOf, repeats };
}
