// Standard output: a table, JSON or CSV.

import { type Command, Option } from 'commander';
import type { Rows } from '../store/types.js';
import { csvChunks } from '../support/csv.js';
import { type Chunks, forTerminal, writeAtomically } from '../support/files.js';
import { terminalSafe } from '../support/text.js';

export interface OutputFlags {
  json?: boolean;
  csv?: boolean;
}

export function addOutputOptions(command: Command): Command {
  return command
    .optionsGroup('Output:')
    .addOption(new Option('--json', 'print JSON').conflicts('csv'))
    .option('--csv', 'print CSV');
}

/** Writes to a file that `checkOutput` has passed, or by default or for `-` to standard output. */
export async function write(chunks: Chunks, path = '-'): Promise<void> {
  if (path !== '-') return writeAtomically(path, chunks, { mayBlock: true });
  for await (const chunk of process.stdout.isTTY ? forTerminal(chunks) : chunks) {
    const error = await new Promise((resolve) => process.stdout.write(chunk, resolve));
    // The reader has gone, and nothing more need be made.
    if (error) return;
  }
}

export interface Printable {
  json: object;
  rows(): Rows | Promise<Rows>;
  text(): string | Promise<string>;
}

/**
 * What `JSON.stringify` gives with an indent of 2, a result at a time. As one string, many results
 * would overflow the heap.
 */
function* jsonChunks(value: unknown, indent = ''): Generator<string> {
  const isArray = Array.isArray(value);
  const entries = Object.entries(value instanceof Object && indent.length < 4 ? value : {}).filter(
    ([, part]) => part !== undefined,
  );
  if (entries.length === 0) yield JSON.stringify(value, null, 2).replaceAll('\n', `\n${indent}`);
  for (const [i, [key, part]] of entries.entries()) {
    const opening = i > 0 ? ',' : isArray ? '[' : '{';
    yield `${opening}\n${indent}  ${isArray ? '' : `${JSON.stringify(key)}: `}`;
    yield* jsonChunks(part, `${indent}  `);
  }
  if (entries.length > 0) yield `\n${indent}${isArray ? ']' : '}'}`;
  if (indent === '') yield '\n';
}

export async function print(flags: OutputFlags, result: Printable): Promise<void> {
  if (flags.json) return write(jsonChunks(result.json));
  if (!flags.csv) return write([terminalSafe(await result.text())]);
  const { columns, rows } = await result.rows();
  return write(csvChunks(columns, rows));
}
