// Picks the format, with or without wrappers, that reads the most of a sample of lines.
import { DataError, unknownName, UsageError } from '../support/errors.js';
import { fromByteString, quote, trimBlanks } from '../support/text.js';
import { SAMPLE_BYTES } from './wrappers/decode.js';
import { combined, common } from './formats/common.js';
import { csv, tsv } from './formats/csv.js';
import { ids } from './formats/ids.js';
import { jsonLines } from './formats/json-lines.js';
import { ORACLE_GENERAL } from './formats/oracle-general.js';
import { logfmt, ltsv } from './formats/pairs.js';
import { squidNative } from './formats/squid-native.js';
import { trafficServer } from './formats/traffic-server.js';
import { webcachesim } from './formats/webcachesim.js';
import { Ambiguous, type Format, type FormatOptions, type Parser } from './format.js';
import { wayOut } from './hints.js';
import { inferred, withFurtherFields } from './inference/infer.js';
import { LineReader } from './lines.js';
import { parseColumns } from './tables/columns.js';
import { formatString } from './templates/format-string.js';
import { KNOWN_LAYOUTS } from './templates/layouts.js';
import { unwrappings, type Wrapper } from './wrappers/containers.js';

const TABLES = [jsonLines, ltsv, logfmt, tsv, csv];
/** The earlier format wins a tie. A header outranks the bare numbers of webcachesim. */
const FORMATS = [
  ...[trafficServer, squidNative, ...KNOWN_LAYOUTS, inferred],
  ...[combined, common].map(withFurtherFields),
  ...[...TABLES, webcachesim, ids],
];
export const FORMAT_NAMES = [...FORMATS.map(({ name }) => name), ORACLE_GENERAL].sort();
const SAMPLE_LINES = 400;

/** A file in which no line is a record. */
export class NotALog extends DataError {}

export interface Detection {
  format: string;
  parser: Parser;
  wrappers: Wrapper[];
}

export function wantsOracleGeneral({ format }: FormatOptions): boolean {
  return format?.toLowerCase().replace('-', '') === ORACLE_GENERAL.toLowerCase();
}

/** The text formats that the options leave open. */
export function candidateFormats(options: FormatOptions): Format[] {
  const { format } = options;
  if (options.logformat !== undefined) {
    if (format !== undefined) throw new UsageError('Give --format or --logformat, not both.');
    return [formatString(options.logformat)];
  }
  if (format === undefined) {
    if (options.columns === undefined) return FORMATS;
    const namesUrl = parseColumns(options.columns).some(({ field }) => field === 'url');
    return namesUrl ? TABLES : [...KNOWN_LAYOUTS, inferred, ...TABLES];
  }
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
    entries: () => result.read++,
    filler: () => undefined,
    malformed(text) {
      if (result.damaged++ === 0) result.fault = parser.fault?.(text);
    },
  });
  try {
    await reader.readBatch(sample, true);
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
  const samples = unwrappings(plain);
  const trial: Trial = {};
  let mostRead = 0;
  for (const { lines: sample, wrappers } of samples) {
    // Inference would take a wrapper's date and host for the line's own.
    const unwrapped = mostRead > 0;
    for (const format of formats.filter((each) => each !== inferred || !unwrapped)) {
      let parser;
      try {
        parser = await format.open(sample, options);
      } catch (error) {
        if (!(error instanceof DataError)) throw error;
        trial.refusal ??= error.message;
      }
      if (parser === undefined) continue;
      const { read, damaged, fault, ambiguous } = await score(parser, sample);
      const found = { format: format.name, parser, wrappers };
      if (ambiguous) return { best: found, ambiguous };
      // A table of numbers under an unknown header must not pass for webcachesim.
      if ((format === webcachesim || format === ids) && trial.refusal !== undefined) continue;
      if (damaged === 0 && read > sample.length / 2) return { best: found };
      if (format.distinctive && read > damaged) return { best: found };
      if (read === 0 && fault !== undefined) trial.refusal = fault;
      const onlyHeader =
        read + damaged + mostRead === 0 && TABLES.includes(format) && parser.fields.length > 0;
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
    return { format: 'empty', parser: { fields: [], parse: () => undefined }, wrappers: [] };
  }

  // The first lines nearly always settle it; the rest of the head is for a damaged or unclear start.
  const first = await tryFormats(formats, filled.slice(0, SAMPLE_LINES), options);
  if (first.best !== undefined && !first.ambiguous && !first.best.parser.undecided)
    return first.best;
  const { best, refusal } =
    filled.length > SAMPLE_LINES ? await tryFormats(formats, filled, options) : first;
  if (best !== undefined) return best;
  throw explain(path, head, filled, formats, refusal);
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
      wayOut(unwrappings(lines)[0].lines, refusal, tried === 'logformat'),
  );
}
