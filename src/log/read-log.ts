// One log's bytes to a sink: decode, detect the format, and read every line.
import { DataError } from '../support/errors.js';
import { plural } from '../support/text.js';
import { type ByteStream, peek, startsWith } from './chunks.js';
import { decode, LineTooLong, SAMPLE_BYTES } from './wrappers/decode.js';
import { detect, type Detection, NotALog, wantsOracleGeneral } from './detect.js';
import type { Sink } from './entry.js';
import { isOracleGeneral, ORACLE_GENERAL, readOracleGeneral } from './formats/oracle-general.js';
import { Ambiguous, type FormatOptions, UNKNOWN_LOGGING } from './format.js';
import { lineBatches, LineReader } from './lines.js';
import type { Logging, Field } from './record.js';
import { scanLines } from './scan/scan-lines.js';
import { unwrap } from './wrappers/containers.js';

/** A log whose format is known and whose lines are still to be read. */
export interface OpenLog {
  format: string;
  /** What lay around the format: an encoding, a container's or syslog's prefix. */
  wrappers: string[];
  fields: readonly Field[];
  logging: Logging;
  columns?: string;
  /** Reading may add to these. */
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
  { format, parser, wrappers }: Detection,
): OpenLog {
  const warnings = (parser.warnings ?? []).map((warning) => `${path}: ${warning}`);
  const wrapped = wrappers.length > 0;
  return {
    format,
    wrappers: [...(encoding === undefined ? [] : [encoding]), ...wrappers.map(({ name }) => name)],
    fields: parser.fields,
    logging: { ...UNKNOWN_LOGGING, ...parser.logging },
    columns: parser.columns,
    warnings,
    async read(sink) {
      const reader = new LineReader(parser, sink, wrapped);
      const plan = wrapped ? undefined : parser.scanPlan?.();
      try {
        if (plan?.layouts.length && !(plan.hasHeaders && sink.wantsHeaders)) {
          await scanLines(bytes, plan, reader);
        } else {
          for await (const batch of unwrap(lineBatches(bytes), wrappers))
            await reader.readBatch(batch);
          await reader.readBatch([], true);
        }
      } catch (error) {
        if (error instanceof Ambiguous)
          throw new DataError(`${path}:${reader.line}: ${error.message}`);
        throw error instanceof LineTooLong ? error.at(reader.line + 1) : error;
      }
      for (const [caveat, { line, count }] of reader.caveats) {
        const others = count > 1 ? ` and ${plural(count - 1, 'later line')}` : '';
        warnings.push(`${path}:${line}: in this line${others}, ${caveat}`);
      }
    },
  };
}
