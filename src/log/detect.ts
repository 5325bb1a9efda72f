// Picks the format, with or without a syslog prefix, that reads the most of a sample of lines.
import { DataError, unknownName, UsageError } from '../support/errors.js';
import { fromByteString, quote, trimBlanks } from '../support/text.js';
import { SAMPLE_BYTES } from './wrappers/decode.js';
import { combined, common } from './formats/common.js';
import { csv, tsv } from './formats/csv.js';
import { jsonLines } from './formats/json-lines.js';
import { logformat } from './formats/logformat.js';
import { ORACLE_GENERAL } from './formats/oracle-general.js';
import { squidNative } from './formats/squid-native.js';
import { trafficServer } from './formats/traffic-server.js';
import { webcachesim } from './formats/webcachesim.js';
import { Ambiguous, type Format, type FormatOptions, type Parser } from './format.js';
import { LineReader } from './lines.js';
import { stripSyslog } from './wrappers/syslog.js';

/** The earlier format wins a tie. A header outranks the bare numbers of webcachesim. */
const FORMATS = [trafficServer, squidNative, combined, common, jsonLines, tsv, csv, webcachesim];
export const FORMAT_NAMES = [...FORMATS.map(({ name }) => name), ORACLE_GENERAL].sort();
const SAMPLE_LINES = 400;

/** A file in which no line is a record. */
export class NotALog extends DataError {}

export interface Detection {
  format: string;
  parser: Parser;
  syslog: boolean;
}

export function wantsOracleGeneral({ format }: FormatOptions): boolean {
  return format?.toLowerCase().replace('-', '') === ORACLE_GENERAL.toLowerCase();
}

/** The text formats that the options leave open. */
export function candidateFormats(options: FormatOptions): Format[] {
  const { format } = options;
  if (options.logformat !== undefined) {
    if (format !== undefined) throw new UsageError('Give --format or --logformat, not both.');
    return [logformat(options.logformat)];
  }
  if (format === undefined) return options.columns === undefined ? FORMATS : [jsonLines, tsv, csv];
  if (wantsOracleGeneral(options)) return [];
  const named = FORMATS.filter(({ name, aliases }) =>
    [name, ...aliases].includes(format.toLowerCase()),
  );
  if (named.length === 0) throw unknownName('format', format, FORMAT_NAMES);
  return named;
}

interface Score {
  read: number;
  damaged: number;
  /** What is wrong with the first damaged line, where the parser can tell. */
  fault?: string;
  /** A record was found that cannot be read without an option. */
  ambiguous: boolean;
}

async function score(parser: Parser, sample: string[]): Promise<Score> {
  const result: Score = { read: 0, damaged: 0, ambiguous: false };
  const reader = new LineReader(parser, {
    entry: () => result.read++,
    filler: () => undefined,
    malformed(text) {
      if (result.damaged++ === 0) result.fault = parser.fault?.(text);
    },
  });
  try {
    for await (const batch of parser.prepare?.([sample]) ?? [sample]) {
      for (const line of batch) reader.read(line);
    }
  } catch (error) {
    if (!(error instanceof Ambiguous)) throw error;
    result.ambiguous = true;
  }
  return result;
}

interface Trial {
  best?: Detection;
  /** The best format needs an option, and reading will say which, at which line. */
  ambiguous?: boolean;
  /** Why the lines are not a table, although they look like one. */
  refusal?: string;
}

async function tryFormats(
  formats: Format[],
  plain: string[],
  options: FormatOptions,
): Promise<Trial> {
  const stripped = plain.map(stripSyslog);
  const samples = stripped.some((line, i) => line !== plain[i]) ? [stripped, plain] : [plain];
  const trial: Trial = {};
  let mostRead = 0;
  for (const format of formats) {
    for (const sample of samples) {
      let parser;
      try {
        parser = await format.open(sample, options);
      } catch (error) {
        if (!(error instanceof DataError)) throw error;
        trial.refusal ??= error.message;
      }
      if (parser === undefined) continue;
      const { read, damaged, fault, ambiguous } = await score(parser, sample);
      const found = { format: format.name, parser, syslog: sample !== plain };
      if (ambiguous) return { best: found, ambiguous };
      // A table of numbers under an unknown header must not pass for webcachesim.
      if (format === webcachesim && trial.refusal !== undefined) continue;
      if (damaged === 0 && read > sample.length / 2) return { best: found };
      if (read === 0 && fault !== undefined) trial.refusal = fault;
      const onlyHeader =
        read + damaged + mostRead === 0 && parser.columns !== undefined && parser.fields.length > 0;
      if (read > mostRead || onlyHeader) [trial.best, mostRead] = [found, read];
    }
  }
  return trial;
}

export async function detect(
  path: string,
  head: Buffer,
  options: FormatOptions,
): Promise<Detection> {
  const lines = head.toString('latin1').split('\n');
  if (head.length === SAMPLE_BYTES && lines.length > 1) lines.pop();
  const filled = lines.filter((line) => trimBlanks(line) !== '');
  const formats = candidateFormats(options);
  if (filled.every((line) => line.startsWith('#')) && head.length < SAMPLE_BYTES) {
    return { format: 'empty', parser: { fields: [], parse: () => undefined }, syslog: false };
  }

  // The first lines nearly always settle it; the rest of the head is for a damaged or ambiguous start.
  const first = await tryFormats(formats, filled.slice(0, SAMPLE_LINES), options);
  if (first.best !== undefined && !first.ambiguous) return first.best;
  const { best, refusal } =
    filled.length > SAMPLE_LINES ? await tryFormats(formats, filled, options) : first;
  if (best !== undefined) return best;
  throw explain(path, head, filled, formats, refusal);
}

function wayOut(firstLine: string, refusal: string | undefined): string {
  if (/^\s*(?:\[\s*(?:\{|$)|\{\s*$)/.test(firstLine)) {
    return "JSON is read with one object on each line; jq -c '.[]' rewrites an array that way.";
  }
  return refusal === undefined
    ? 'For a custom Squid format, pass its line from squid.conf with --logformat.'
    : `As a table: ${refusal}`;
}

function explain(
  path: string,
  head: Buffer,
  lines: string[],
  formats: Format[],
  refusal: string | undefined,
): DataError {
  const controls = head.filter((byte) => byte < 9 || (byte > 13 && byte < 32)).length;
  if (controls > head.length / 50) {
    return new NotALog(
      `${path} is a binary file, not a log. A log is text, plain or compressed with gzip, zstd, ` +
        `bzip2 or xz; for a libCacheSim trace, pass --format ${ORACLE_GENERAL}.`,
    );
  }
  const tried = formats.map(({ name }) => name).join(', ');
  const first = lines.find((line) => !line.startsWith('#')) ?? lines[0] ?? '';
  return new NotALog(
    `${path}: no line can be read. Formats tried: ${tried}.\n` +
      `The first line is ${quote(fromByteString(first))}\n` +
      wayOut(first, refusal),
  );
}
