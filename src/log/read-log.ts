// One log's bytes to a sink: decode, detect the format, and read every line.
import { DataError } from '../support/errors.js';
import { type ByteStream, peek, startsWith } from './chunks.js';
import { decode, LineTooLong, SAMPLE_BYTES } from './wrappers/decode.js';
import { detect, type Detection, NotALog, wantsOracleGeneral } from './detect.js';
import type { Sink } from './entry.js';
import { isOracleGeneral, ORACLE_GENERAL, readOracleGeneral } from './formats/oracle-general.js';
import { scanNative } from './formats/squid-native-scanner.js';
import { nativeParser } from './formats/squid-native.js';
import { Ambiguous, type FormatOptions, UNKNOWN_LOGGING } from './format.js';
import { lineBatches, LineReader } from './lines.js';
import type { Logging, Field } from './record.js';
import { stripSyslog } from './wrappers/syslog.js';

/** A log whose format is known and whose lines are still to be read. */
export interface OpenLog {
  format: string;
  /** What lay around the format: an encoding, a syslog prefix. */
  wrappers: string[];
  fields: readonly Field[];
  logging: Logging;
  columns?: string;
  warnings: string[];
  read(sink: Sink): Promise<void>;
}

export async function openLog(
  path: string,
  stream: ByteStream,
  options: FormatOptions,
): Promise<OpenLog> {
  const [start, raw] = await peek(stream, SAMPLE_BYTES);
  if (startsWith(start, '504b0304') || start.toString('latin1', 257, 262) === 'ustar') {
    throw new NotALog(
      `${path} is a binary archive (zip, tar or a spreadsheet). Unpack it, or save it as CSV.`,
    );
  }
  const open = options.format === undefined && options.logformat === undefined;
  if (wantsOracleGeneral(options) || (open && isOracleGeneral(start))) {
    const read = (sink: Sink): Promise<void> => readOracleGeneral(path, raw, sink);
    return {
      format: ORACLE_GENERAL,
      wrappers: [],
      fields: ['time', 'size'],
      logging: UNKNOWN_LOGGING,
      warnings: [],
      read,
    };
  }

  const { encoding, head, bytes } = await decode(path, raw);
  if (head.length === SAMPLE_BYTES && !head.includes('\n')) {
    // The first line may be over the limit, which says more than that it has no known format.
    const [longer, again] = await peek(bytes, 8 * SAMPLE_BYTES).catch((error: unknown) => {
      throw error instanceof LineTooLong ? error.at(1) : error;
    });
    return openText(path, encoding, again, await detect(path, longer, options));
  }
  return openText(path, encoding, bytes, await detect(path, head, options));
}

function openText(
  path: string,
  encoding: string | undefined,
  bytes: ByteStream,
  { format, parser, syslog }: Detection,
): OpenLog {
  async function* unwrapped(): AsyncIterable<string[]> {
    for await (const batch of lineBatches(bytes)) yield syslog ? batch.map(stripSyslog) : batch;
  }
  return {
    format,
    wrappers: [encoding, syslog ? 'syslog' : undefined].filter((name) => name !== undefined),
    fields: parser.fields,
    logging: { ...UNKNOWN_LOGGING, ...parser.logging },
    columns: parser.columns,
    warnings: (parser.warnings ?? []).map((warning) => `${path}: ${warning}`),
    async read(sink) {
      const reader = new LineReader(parser, sink);
      try {
        if (parser.parse === nativeParser.parse && !syslog) return await scanNative(bytes, reader);
        for await (const batch of parser.prepare?.(unwrapped()) ?? unwrapped()) {
          readBatch(path, reader, batch);
        }
      } catch (error) {
        throw error instanceof LineTooLong ? error.at(reader.line + 1) : error;
      }
    },
  };
}

function readBatch(path: string, reader: LineReader, batch: string[]): void {
  try {
    for (const line of batch) reader.read(line);
  } catch (error) {
    if (!(error instanceof Ambiguous)) throw error;
    throw new DataError(`${path}:${reader.line}: ${error.message}`);
  }
}
