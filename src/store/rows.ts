// Rows of the tables `traces` and `runs`, back to what was saved.
import { RECORDED, type RunSettings } from '../run/settings/record.js';
import { toCamelCase } from '../support/text.js';
import type { Identifiable } from '../trace/identity.js';
import type { TraceRules } from '../trace/rules.js';
import type { TraceCounts, TraceInput } from '../trace/trace.js';

export interface TraceRow extends Omit<TraceCounts, 'skipped'> {
  files: string;
  rules: string;
  skipped: string;
}

export interface SavedTrace extends Identifiable {
  input: Identifiable['input'] & { rules: Omit<TraceRules, 'peer'> };
  /** How many `--peer` named. */
  peers: number;
}

export function traceOfRow(row: TraceRow): SavedTrace {
  const { lines, requests, objects, clients, malformed } = row;
  // The column has the rules, then `peers`, and then the options of the format.
  const entries = Object.entries(JSON.parse(row.rules) as object);
  const border = entries.findIndex(([key]) => key === 'peers');
  const skipped = JSON.parse(row.skipped) as TraceCounts['skipped'];
  return {
    counts: { lines, requests, objects, clients, malformed, skipped },
    input: {
      files: JSON.parse(row.files) as TraceInput['files'],
      rules: Object.fromEntries(entries.slice(0, border)) as TraceRules,
      formatOptions: Object.fromEntries(entries.slice(border + 1)),
    },
    peers: Number(entries[border]?.[1]),
  };
}

export const SETTING_COLUMNS = [
  ...RECORDED.map(({ column }) => `runs.${column}`),
  'runs.assign_sha256',
].join(', ');

/** The row has `SETTING_COLUMNS`, under their own names or in camel case. */
export function settingsOfRow(row: object): RunSettings {
  const cell = (column: string): unknown => {
    const cells = row as Record<string, unknown>;
    return cells[column] ?? cells[toCamelCase(column)] ?? null;
  };
  const entries = RECORDED.map(({ field, column, isFlag, optional }) => [
    field,
    isFlag ? cell(column) === 1 : (cell(column) ?? (optional ? undefined : null)),
  ]);
  return {
    ...Object.fromEntries(entries),
    assignSha256: cell('assign_sha256') ?? undefined,
  } as RunSettings;
}
