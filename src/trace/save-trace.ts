import { existsSync } from 'node:fs';
import { oneOf, UsageError } from '../support/errors.js';
import { writeAtomically } from '../support/files.js';
import { checkOutput, type OutputKind } from '../support/outputs.js';
import type { Watcher } from '../support/progress.js';
import { formatPercent } from '../support/text.js';
import { asCsv, asOracleGeneral, isExport } from './export.js';
import { originsOf } from './input-files.js';
import { isTraceFile, TRACE_MAGIC, traceFile } from './trace-file.js';
import type { Trace } from './trace.js';

const WRITERS = { trace: traceFile, oracleGeneral: asOracleGeneral, csv: asCsv };

export type TraceFormat = keyof typeof WRITERS;

/** @internal */
export const TRACE_KIND: OutputKind = {
  name: 'a file from ingest',
  matches: (start, bytes) => start.indexOf(TRACE_MAGIC) === 0 || isExport(start, bytes),
};

export interface SaveTraceOptions extends Watcher {
  /** `trace`, or for other simulators `oracleGeneral` or `csv`. By default the extension, else `trace`. */
  as?: TraceFormat;
}

export function traceFormat(path: string, given?: string): TraceFormat {
  // Taken for a trace file, `day.csv.gz` would hold the URLs and clients that CSV leaves out.
  const plain = path.replace(/\.(?:gz|zst|xz|bz2|zip)$/i, '');
  if (plain !== path) {
    throw new UsageError(`A trace is not written compressed. Write ${plain}, and compress that.`);
  }
  const names = Object.keys(WRITERS) as TraceFormat[];
  const byName = names.find((name) => new RegExp(`\\.${name}(\\.bin)?$`, 'i').test(path));
  return oneOf('--as', given ?? byName ?? 'trace', names);
}

export async function saveTrace(
  trace: Trace,
  path: string,
  options: SaveTraceOptions = {},
): Promise<void> {
  const format = traceFormat(path, options.as);
  // A trace holds all of each trace file that it was read from, so a program may add logs to one.
  const losesNothing = format === 'trace' && existsSync(path) && isTraceFile(path);
  checkOutput({ option: 'saveTrace', path, inputs: losesNothing ? [] : originsOf(trace) });
  await writeAtomically(path, WRITERS[format](trace), { signal: options.signal });
  const { sample } = trace.input.rules;
  if (format === 'trace' || sample === 1) return;
  options.onNotice?.(
    `${format} cannot say that this is a ${formatPercent(sample)} sample. ` +
      'Scale cache sizes and warm-ups by that when you replay it.',
  );
}
