// From what a log says of each request to what a replay under `--proxy` needs to know.
import { sharedColumn } from '../../support/columns.js';
import type { HttpColumns } from '../../trace/http.js';
import type { Trace } from '../../trace/trace.js';
import { proxyNamed } from '../registry.js';
import { DEFAULTS, type ProxySettings } from '../settings.js';
import { markChanges, markCutTransfers } from './changes.js';
import { evidenceOf } from './evidence.js';
import { type Findings, findingsOf, type LogFindings, logFindings } from './findings.js';
import { statedOf } from './headers.js';
import { type History, historyOf } from './history.js';
import { noiseBytesOf } from './noise.js';
import { fitObjects, type ObjectsFit, type Settled, settleObjects } from './objects.js';
import { fetchWhole, ignoreClients, preferHeaders } from './programs.js';
import type { ProxyReading } from './reading.js';
import type { Lean } from './shares.js';
import { bodyBytesOf, estimateSizes, headerBytesOf, sizesOf } from './sizes.js';
import { timesOf } from './times.js';

export interface Learnt {
  trace: Trace;
  findings: Findings;
}

/** All that is the same for every lean. */
interface Fit {
  trace: Trace;
  http: Omit<HttpColumns, keyof Settled>;
  objects: ObjectsFit;
  log: LogFindings;
  byLean: Map<Lean, Learnt>;
}

type RequestColumns = Pick<Trace, 'object' | 'client' | 'source' | 'timeMs'> &
  Pick<HttpColumns, 'sentBytes' | 'bodyBytes' | 'facts' | 'logged'>;

const fits = new WeakMap<Trace, Map<ProxyReading, Map<string, Fit>>>();

function inOrderOfStarts(history: History, headerBytes: number): RequestColumns {
  const { trace, exchanges, objectOf, hasTimes } = history;
  const count = history.place.length;
  const columns = {
    object: sharedColumn(Int32Array, count),
    client: sharedColumn(Int32Array, count),
    source: sharedColumn(Uint16Array, count),
    timeMs: sharedColumn(Float64Array, count),
    sentBytes: sharedColumn(Float64Array, count),
    bodyBytes: sharedColumn(Float64Array, count),
    facts: sharedColumn(Uint8Array, count),
    logged: sharedColumn(Int32Array, count),
  };
  for (let at = 0; at < count; at++) {
    const place = history.place[at];
    columns.logged[place] = history.logged[at];
    columns.timeMs[place] = history.startMs[at];
    columns.sentBytes[place] = history.bytes[at];
    columns.facts[place] = history.facts[at];
  }
  for (let place = 0; place < count; place++) {
    const i = columns.logged[place];
    columns.object[place] = objectOf[trace.object[i]];
    columns.client[place] = trace.client[i];
    columns.source[place] = trace.source[i];
    columns.bodyBytes[place] = bodyBytesOf(exchanges, i, columns.sentBytes[place], headerBytes);
  }
  if (!hasTimes) columns.timeMs.set(trace.timeMs);
  return columns;
}

interface Study extends Pick<Fit, 'objects' | 'log'> {
  history: History;
  sizeBytes: Float64Array;
}

function study(trace: Trace, reading: ProxyReading, settings: ProxySettings): Study {
  const history = historyOf(trace);
  const usual = headerBytesOf(trace);
  const noise = noiseBytesOf(history, reading.headerNoiseBytes);
  // This comes first, since all that follows asks which replies were whole.
  markCutTransfers(history, noise);
  markChanges(history, noise);
  const { writer } = history.exchanges;
  const written = writer === null ? reading : proxyNamed(writer).reading;
  const evidence = evidenceOf(history, written.graceS?.(settings));
  const stated = statedOf(history, reading, settings);
  if (written !== reading) preferHeaders(evidence, stated);
  if (!reading.obeysClients) ignoreClients(history);
  const sizeBytes = sizesOf(history, usual);
  if (reading.fetchesWhole) estimateSizes(history, sizeBytes);
  const objects = fitObjects(history, evidence, stated, sizeBytes, reading, written);
  return {
    history,
    sizeBytes,
    objects,
    log: logFindings(history, stated, reading, { usual, noise }),
  };
}

/** `learnTraffic`'s findings alone, which take less work. */
export function findingsIn(trace: Trace, reading: ProxyReading): Findings {
  const { objects, log } = study(trace, reading, {});
  return findingsOf(log, objects, settleObjects(objects, 0));
}

function fitTraffic(trace: Trace, reading: ProxyReading, settings: ProxySettings): Fit {
  const { history, sizeBytes, objects, log } = study(trace, reading, settings);
  const { usual } = log.headerBytes;
  const { originTimeMs, answerMs } = timesOf(history, reading.streams);
  const columns = inOrderOfStarts(history, usual);
  if (reading.fetchesWhole) fetchWhole(columns, history.exchanges, sizeBytes, usual);
  const { object, client, source, timeMs, ...http } = columns;
  const url = sharedColumn(Int32Array, history.objects);
  history.objectOf.forEach((joined, id) => (url[joined] = trace.url[id]));
  const { counts, input, urls, clientNames } = trace;
  return {
    trace: {
      counts: { ...counts, objects: history.objects },
      ...{ input, object, client, source, timeMs, sizeBytes, originTimeMs, url, urls, clientNames },
    },
    http: { ...http, answerMs },
    objects,
    log,
    byLean: new Map(),
  };
}

function remembered<K, V>(
  memory: { get(key: K): V | undefined; set(key: K, value: V): unknown },
  key: K,
  make: () => V,
): V {
  const value = memory.get(key) ?? make();
  memory.set(key, value);
  return value;
}

/** Equal for all settings under which a program reads a log alike. */
export function readingKey(settings: ProxySettings): string {
  const keys = ['cacheValidMs', 'defaultTtlMs', 'graceMs'] as const;
  return keys.map((key) => settings[key] ?? DEFAULTS[key]).join();
}

/**
 * The trace to replay under `--proxy`: one object for each URL, and the requests in the order of
 * their starts. A log without evidence has nothing to lean on, and gives its upper bound each time.
 */
export function learnTraffic(
  trace: Trace,
  reading: ProxyReading,
  lean: Lean = 0,
  settings: ProxySettings = {},
): Learnt {
  const byReading = remembered(fits, trace, () => new Map<ProxyReading, Map<string, Fit>>());
  const bySettings = remembered(byReading, reading, () => new Map<string, Fit>());
  const fit = remembered(bySettings, readingKey(settings), () =>
    fitTraffic(trace, reading, settings),
  );
  const leaning = fit.log.evidence === 'none' ? 0 : lean;
  return remembered(fit.byLean, leaning, () => {
    const settled = settleObjects(fit.objects, leaning);
    return {
      trace: { ...fit.trace, http: { ...fit.http, ...settled } },
      findings: findingsOf(fit.log, fit.objects, settled),
    };
  });
}
