import { statSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import type { Logging } from '../../log/record.js';
import { type ByteStream, peek } from '../../log/chunks.js';
import { parseColumns } from '../../log/tables/columns.js';
import { candidateFormats, NotALog } from '../../log/detect.js';
import { type FormatOptions, UNKNOWN_LOGGING } from '../../log/format.js';
import { OUTCOMES_KIND } from '../../log/outcomes-file.js';
import { expandPaths, type LogPath, STANDARD_INPUT } from '../../log/paths.js';
import { openLog } from '../../log/read-log.js';
import { withSource } from '../../log/source.js';
import { distinct, sum } from '../../support/collections.js';
import { availableMemory } from '../../support/columns.js';
import { DataError, oneOf, UsageError } from '../../support/errors.js';
import { LIMITS } from '../../support/limits.js';
import { formatCount, formatPercent, plural, splitCamelCase } from '../../support/text.js';
import { parseShare } from '../../support/units.js';
import { assemble, type ReadFile } from './assemble.js';
import { Collector, type FileTally } from './collector.js';
import { memoryNotice } from './memory.js';
import { loggingOf } from '../exchange-columns.js';
import { FORMAT_OPTIONS } from '../options.js';
import { SKIP_REASONS, type SkipReason } from '../filter.js';
import { noteOrigins } from '../input-files.js';
import { needsExchanges, parseRules, type ReadOptions, type TraceRules } from '../rules.js';
import { isTraceFile, loadTrace, TRACE_MAGIC } from '../trace-file.js';
import type { Trace } from '../trace.js';
import { damagedLines, readingWarnings, sumUp, timeSpan } from './warnings.js';

/** Enough for a trace file's magic number, or the header of a list of outcomes. */
const OUTPUT_START_BYTES = 64;

const FIRST_CHECK_BYTES = 2 ** 20;

/** Squid cuts the headers off a long line, so a few requests may lack them in a log that has them. */
const MOST_WITHOUT_HEADERS = 0.01;

/** What a trace is to hold beside its requests and objects. */
export interface Keeping {
  /** False leaves out `trace.exchanges`, and saves their memory and time. */
  exchanges?: boolean;
}

/** Reads logs, or trace files made from logs, into one trace. */
export async function readTrace(
  paths: string | readonly string[],
  options: ReadOptions = {},
  { exchanges = true }: Keeping = {},
): Promise<Trace> {
  let rules = parseRules(options);
  const maxMalformed = checkOptions(options);
  const {
    files: inputs,
    unfinished,
    nested,
  } = await expandPaths(typeof paths === 'string' ? [paths] : paths, options.recursive);
  if (nested.length > 0) {
    throw new DataError(
      `The folder ${nested[0]} holds no files of its own. To read its subfolders, pass --recursive.`,
    );
  }
  if (inputs.length > LIMITS.files) {
    throw new UsageError(`At most ${plural(LIMITS.files, 'file')} can be read at once.`);
  }

  const leftOut = unfinished.map(
    (path) => `${path} looks like the temporary file of an unfinished command, and was left out.`,
  );

  const saved = new Map<LogPath, Trace>();
  for (const input of inputs) {
    if (!isTraceFile(input.path)) continue;
    const trace = await loadTrace(input.path, exchanges);
    rules = adoptRules(input.path, trace, rules, options, saved.size === 0);
    if (options.strict && trace.counts.malformed > 0) {
      const lines = plural(trace.counts.malformed, 'malformed line');
      throw new DataError(
        `${input.path} was made from a log with ${lines}, and --strict allows none.`,
      );
    }
    if (inputs.length === 1) {
      trace.input.rules = rules;
      trace.input.warnings.push(...leftOut);
      return noteOrigins(trace, inputs);
    }
    if (needsExchanges(rules)) {
      throw new UsageError(
        `${input.path} was made under a size or origin-time rule that needs every line, so it ` +
          'cannot be merged. Ingest the logs together.',
      );
    }
    saved.set(input, trace);
    exchanges &&= trace.exchanges !== undefined;
  }

  const totalBytes = sum(inputs.map(({ path }) => fileSize(path)));
  const reading = new Reading(rules, options, totalBytes, leftOut, exchanges);
  for (const input of inputs) {
    const trace = saved.get(input);
    if (trace === undefined) await reading.readLog(input);
    else reading.absorb(input.path, trace);
  }
  return noteOrigins(
    reading.finish(maxMalformed),
    inputs.filter((input) => !reading.notLogs.has(input)),
  );
}

/** Finds mistakes in the options before any file is opened. Returns the malformed share allowed. */
function checkOptions(options: ReadOptions): number {
  candidateFormats(options);
  parseColumns(options.columns);
  oneOf('--date-order', options.dateOrder ?? 'dmy', ['dmy', 'mdy']);
  oneOf('--decimal', options.decimal ?? 'point', ['point', 'comma']);
  return parseShare('--max-malformed', String(options.maxMalformed ?? '5%'));
}

function fileSize(path: string): number {
  return path === STANDARD_INPUT ? 0 : statSync(path).size;
}

/** A trace file's rules were applied when it was made, and cannot be changed now. */
function adoptRules(
  path: string,
  trace: Trace,
  wanted: TraceRules,
  options: ReadOptions,
  first: boolean,
): TraceRules {
  const { largestGiven, ...rules } = trace.input.rules;
  for (const key of Object.keys(rules) as (keyof typeof rules)[]) {
    if ((first && options[key] === undefined) || isDeepStrictEqual(rules[key], wanted[key]))
      continue;
    const flag = `--${splitCamelCase(key, '-')}`;
    throw new UsageError(
      `${path} is a trace file, and was made with another ${flag}. ` +
        `Ingest the log again with the ${flag} that you want.`,
    );
  }
  return (wanted.largestGiven ?? largestGiven) ? { ...rules, largestGiven: true } : rules;
}

class Reading {
  readonly notLogs = new Set<LogPath>();
  private readonly collector: Collector;
  private readonly files: ReadFile[] = [];
  private readonly tallies: FileTally[] = [];
  private bytesRead = 0;
  private nextCheckBytes = FIRST_CHECK_BYTES;
  private readonly freeBytes = availableMemory();
  /** Malformed lines of trace files, which were allowed when those were made. */
  private allowed = 0;

  constructor(
    private readonly rules: TraceRules,
    private readonly options: ReadOptions,
    private readonly totalBytes: number,
    private readonly warnings: string[],
    exchanges: boolean,
  ) {
    this.collector = new Collector(rules, options.strict ?? false, exchanges);
  }

  absorb(path: string, trace: Trace): void {
    const { files, fields, warnings } = trace.input;
    const logging = loggingOf(trace.exchanges ?? UNKNOWN_LOGGING);
    const ends = this.collector.absorb(trace);
    this.files.push(
      ...files.map((info, i) => ({
        name: `${info.path} in ${path}`,
        info,
        fields,
        logging,
        end: ends[i],
      })),
    );
    this.warnings.push(...warnings);
    this.allowed += trace.counts.malformed;
  }

  async readLog(input: LogPath): Promise<void> {
    const { path, inFolder } = input;
    const { collector, options } = this;
    const name = path === STANDARD_INPUT ? 'standard input' : path;
    const onBytes = (count: number): void => {
      options.signal?.throwIfAborted();
      if (this.bytesRead >= this.nextCheckBytes) this.checkMemory();
      this.bytesRead += count;
      options.onProgress?.({ stage: 'reading', done: this.bytesRead, total: this.totalBytes });
    };
    try {
      await withSource(path, onBytes, async (source) => {
        const log = await openLog(name, await refuseOutputs(name, source.bytes), options);
        const windowed = this.rules.from !== null || this.rules.until !== null;
        if (windowed && log.format !== 'empty' && !log.fields.includes('time')) {
          throw new DataError(`${name} has no timestamps, so --from and --until cannot apply.`);
        }
        const tally = collector.beginFile(name, log.fields);
        await log.read(collector);
        const { format, columns, fields } = log;
        const { logged, peerLines } = tally;
        const wrappers = [...(source.compression ? [source.compression] : []), ...log.wrappers];
        this.files.push({
          name,
          info: {
            path,
            format,
            wrappers,
            columns,
            ...(await source.fingerprint()),
            logged,
            peerLines,
          },
          fields,
          logging: this.loggingFound(log.logging, tally),
          end: collector.columns.length,
        });
        this.tallies.push(tally);
        this.warnings.push(...log.warnings);
        if (format === 'empty') this.warnings.push(`${name} is empty.`);
      });
    } catch (error) {
      if (!(inFolder && error instanceof NotALog)) throw error;
      this.notLogs.add(input);
      this.warnings.push(`${path} is not an access log, and was left out.`);
    }
  }

  finish(maxMalformed: number): Trace {
    const { collector } = this;
    const assembled = assemble(collector, this.files, this.rules);
    const { trace } = assembled;
    const { lines, malformed, skipped, requests } = trace.counts;
    const filled = lines - (skipped.blank ?? 0);
    if (malformed - this.allowed > maxMalformed * filled) {
      throw new DataError(
        `${formatCount(malformed)} of ${plural(filled, 'line')} (${formatPercent(malformed, filled)}) ` +
          `are malformed, and the limit is ${formatPercent(maxMalformed)}:${damagedLines(collector)}\n` +
          'If the format is wrong, pass --format or --logformat. ' +
          'To read the other lines anyway, raise --max-malformed.',
      );
    }
    if (requests === 0) throw this.nothingKept(trace);
    const warnings = readingWarnings(assembled, collector, this.tallies, this.warnings);
    const given = (Object.keys(FORMAT_OPTIONS) as (keyof FormatOptions)[]).map(
      (key) => [key, this.options[key]] as const,
    );
    trace.input.formatOptions = { ...Object.fromEntries(given), maxMalformed };
    trace.input.warnings = this.summed([...this.warnings, ...warnings]);
    return trace;
  }

  /** It looks again as the bytes double, since a decompressor runs ahead of the lines. */
  private checkMemory(): void {
    const { columns, urls } = this.collector;
    const notice = memoryNotice(
      {
        share: Math.min(1, this.bytesRead / this.totalBytes),
        sample: this.rules.sample,
        requests: columns.length,
        urls: urls.count,
        urlBytes: sum(urls.names().pages.map(({ length }) => length)),
        hasExchanges: columns.exchanges !== undefined,
      },
      this.freeBytes,
    );
    this.nextCheckBytes = notice === undefined ? 2 * this.bytesRead : Infinity;
    if (notice !== undefined) this.options.onNotice?.(notice);
  }

  private summed(warnings: string[]): string[] {
    const paths = [
      ...this.files.map(({ name }) => name),
      ...[...this.notLogs].map(({ path }) => path),
    ];
    return sumUp(distinct(warnings), new Set(paths));
  }

  /** A line without headers would pass for a reply that had none, so nearly all must log them. */
  private loggingFound(logging: Logging, { path, logged, withHeaders }: FileTally): Logging {
    const requests = sum(Object.values(logged));
    if (withHeaders >= (1 - MOST_WITHOUT_HEADERS) * requests) return logging;
    if (withHeaders > 0) {
      this.warnings.push(
        `${path}: headers are logged for only ${formatCount(withHeaders)} of ` +
          `${plural(requests, 'request')}, so none are used. If the log's format changed, ` +
          'choose the part that has them with --from or --until.',
      );
    }
    return { ...logging, loggedHeaders: [] };
  }

  private nothingKept({ counts }: Trace): DataError {
    const reasons = (Object.entries(counts.skipped) as [SkipReason, number][]).map(
      ([reason, lines]) => `${plural(lines, 'line')}: ${SKIP_REASONS[reason]}`,
    );
    const { outside } = this.collector;
    if (outside.from <= outside.to) reasons.push(`The lines left out run ${timeSpan(outside)}.`);
    const { tunnel, method, status, 'cut-query': cut } = counts.skipped;
    return new DataError(
      ['There are no requests to replay.', ...this.summed(this.warnings), ...reasons].join('\n  ') +
        (tunnel ? '\nNo cache can see into a tunnel, whatever its size or its peers.' : '') +
        ((tunnel ?? method ?? status ?? cut)
          ? '\n--requests all keeps what is not cacheable too.'
          : ''),
    );
  }
}

async function refuseOutputs(name: string, stream: ByteStream): Promise<ByteStream> {
  const [head, bytes] = await peek(stream, OUTPUT_START_BYTES);
  if (OUTCOMES_KIND.matches(head, head.length)) {
    throw new NotALog(`${name} holds the outcomes of a replay, and is not a log.`);
  }
  if (head.indexOf(TRACE_MAGIC) !== 0) return bytes;
  throw new DataError(`${name} is a trace file, which is read only uncompressed and by its path.`);
}
