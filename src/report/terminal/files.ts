// The files that a trace was read from, and how each was read.
import { STANDARD_INPUT } from '../../log/paths.js';
import { groupsOf, sum } from '../../support/collections.js';
import { plural, printable } from '../../support/text.js';
import { formatBytes } from '../../support/units.js';
import type { SourceInfo, Trace } from '../../trace/trace.js';

/** Beyond this, files that were read alike share a line. */
const MOST_LISTED = 10;

const nameOf = ({ path }: SourceInfo): string =>
  path === STANDARD_INPUT ? 'standard input' : path;

function describe(group: SourceInfo[]): string {
  const [{ format, wrappers, columns }] = group;
  const [first, last] = [group[0], group[group.length - 1]].map(nameOf);
  const name = group.length === 1 ? first : `${plural(group.length, 'file')}, ${first} to ${last}`;
  const kind = format === 'empty' ? format : `${format} format`;
  const size = formatBytes(sum(group.map(({ bytes }) => bytes)));
  const line = `${name}: ${[kind, ...wrappers, size].join(', ')}`;
  return printable(line) + (columns === undefined ? '' : `\n  columns: ${printable(columns)}`);
}

export function files({ input }: Trace): string {
  // Which keys go unread differs from one small file to the next.
  const reading = ({ format, wrappers, columns }: SourceInfo): string =>
    [format, wrappers, columns?.split('; not read')[0]].join('\n');
  const groups =
    input.files.length > MOST_LISTED
      ? groupsOf(input.files, reading)
      : input.files.map((file) => [file]);
  return groups.map(describe).join('\n');
}
