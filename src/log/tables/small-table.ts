// A CSV file of settings, read whole, however a spreadsheet or an editor saved it.
import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { Readable } from 'node:stream';
import { DataError, fileError } from '../../support/errors.js';
import { CellSplitter, DELIMITERS } from './cells.js';
import { decode, LineTooLong } from '../wrappers/decode.js';
import { lineBatches } from '../lines.js';

export interface SmallTable {
  /** One for each line, in byte strings; missing where the line is not valid CSV. */
  rows: (string[] | undefined)[];
  sha256: string;
}

export async function readSmallTable(path: string): Promise<SmallTable> {
  const content = await readFile(path).catch((error: unknown) => {
    throw fileError(error, 'read', path);
  });
  const { bytes } = await decode(path, Readable.from([content]));
  let lines: string[] = [];
  try {
    for await (const batch of lineBatches(bytes)) lines = lines.concat(batch);
  } catch (error) {
    if (!(error instanceof LineTooLong)) throw error;
    throw new DataError(
      `${path}:${lines.length + 1}: the line is longer than 1 MiB, so this is not a table.`,
    );
  }
  lines = lines.map((line) => (/^\s*(?:#|sep=.\s*$)/.test(line) ? '' : line));
  const uses = (delimiter: string): number => lines.filter((l) => l.includes(delimiter)).length;
  const [delimiter] = DELIMITERS.toReversed().sort((a, b) => uses(b) - uses(a));
  return {
    rows: await new CellSplitter(delimiter).rows(lines),
    sha256: createHash('sha256').update(content).digest('hex'),
  };
}
