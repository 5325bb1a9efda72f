// Picks the format, with or without a syslog prefix, that reads the most of a sample of lines.
import { DataError, unknownName, UsageError } from '../support/errors.js';
import { fromByteString, quote, trimBlanks } from '../support/text.js';
import { SAMPLE_BYTES } from './decode.js';
import type { Format, FormatOptions, Parser } from './format.js';
import { combined, common } from './formats/common.js';
import { csv, tsv } from './formats/csv.js';
import { jsonLines } from './formats/json-lines.js';
import { logformat } from './formats/logformat.js';
import { ORACLE_GENERAL } from './formats/oracle-general.js';
import { squidNative } from './formats/squid-native.js';
import { trafficServer } from './formats/traffic-server.js';
import { webcachesim } from './formats/webcachesim.js';
import { LineReader } from './lines.js';
import { stripSyslog } from './syslog.js';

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

async function score(parser: Parser, sample: string[]): Promise<{ read: number; all: boolean }> {
  let [read, damaged] = [0, 0];
  const reader = new LineReader(parser, {
    entry: () => read++,
    filler: () => undefined,
    malformed: () => damaged++,
  });
  for await (const batch of parser.prepare?.([sample]) ?? [sample]) {
    for (const line of batch) reader.read(line);
  }
  return { read, all: damaged === 0 && read > sample.length / 2 };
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

  // The first lines nearly always settle it; the rest of the head is for a damaged start.
  let refusal: DataError | undefined;
  for (const plain of [filled.slice(0, SAMPLE_LINES), filled]) {
    const stripped = plain.map(stripSyslog);
    const samples = stripped.some((line, i) => line !== plain[i]) ? [stripped, plain] : [plain];
    let best: Detection | undefined;
    let mostRead = 0;
    for (const format of formats) {
      for (const sample of samples) {
        try {
          const parser = await format.open(sample, options);
          if (parser === undefined) continue;
          const { read, all } = await score(parser, sample);
          if (read <= mostRead) continue;
          best = { format: format.name, parser, syslog: sample !== plain };
          mostRead = read;
          if (all) return best;
        } catch (error) {
          if (!(error instanceof DataError)) throw error;
          refusal ??= error;
        }
      }
    }
    // A table of numbers under an unknown header must not pass for webcachesim.
    const guessed = best?.format === webcachesim.name && refusal !== undefined;
    if (best !== undefined && !guessed) return best;
  }
  throw explain(path, head, filled, formats, refusal);
}

function explain(
  path: string,
  head: Buffer,
  lines: string[],
  formats: Format[],
  refusal: DataError | undefined,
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
      (refusal === undefined
        ? 'For a custom Squid format, pass its line from squid.conf with --logformat.'
        : `As a table: ${refusal.message}`),
  );
}
