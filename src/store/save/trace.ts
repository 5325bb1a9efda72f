// A trace's row, which holds no URL and no client address.
import { createHash } from 'node:crypto';
import { basename } from 'node:path';
import type { Database } from 'better-sqlite3';
import { plural, someOf, splitCamelCase } from '../../support/text.js';
import { optionsOf } from '../../trace/rules.js';
import { generatorNotes, type Trace } from '../../trace/trace.js';
import type { ColumnValues, Insert } from './insert.js';

/** One file's hash is the trace's, so that `sha256sum` finds the log again. */
function inputHash({ input }: Trace): string {
  const hashes = input.files.map(({ sha256 }) => sha256);
  return hashes.length === 1
    ? hashes[0]
    : createHash('sha256').update(hashes.join('')).digest('hex');
}

/**
 * The files' names and the unusual rules. Tomorrow's access.log has the same name as today's, so a
 * name that another log has taken gets a date, or else a hash.
 */
function nameOf(db: Database, trace: Trace, sha256: string): string {
  const { files, rules, fields } = trace.input;
  const logs = someOf(
    files.map(({ path }) => basename(path)),
    3,
  );
  const unusual = Object.entries(optionsOf(rules)).map(
    ([key, value]) => splitCamelCase(key, '-') + (value === true ? '' : ` ${value}`),
  );
  unusual.unshift(...files.flatMap(({ generated }) => generatorNotes(generated)));
  if (rules.peer.length > 0) unusual.push(`without ${plural(rules.peer.length, 'peer')}`);
  const date = fields.includes('time')
    ? [new Date(trace.timeMs[0]).toISOString().slice(0, 10)]
    : [];
  const names = [[], date, [sha256.slice(0, 8)]]
    .map((mark) => [...mark, ...unusual])
    .map((notes) => (notes.length > 0 ? `${logs} (${notes.join(', ')})` : logs));
  const taken = db.prepare('SELECT 1 FROM traces WHERE name = ? AND sha256 <> ?');
  return names.find((name) => taken.get(name, sha256) === undefined) ?? names[2];
}

/** Adds the trace, unless it is stored already. */
export function traceId(db: Database, insert: Insert, trace: Trace): number {
  const { files, rules, formatOptions } = trace.input;
  const { skipped, ...counts } = trace.counts;
  const row = {
    sha256: inputHash(trace),
    files: JSON.stringify(files),
    // Peers are client addresses. Each file's `peerLines` says where to read them in the log.
    rules: JSON.stringify({
      ...rules,
      peer: undefined,
      peers: rules.peer.length,
      ...formatOptions,
    }),
    ...counts,
    skipped: JSON.stringify(skipped),
  };
  const known = db
    .prepare<ColumnValues, number>(
      `SELECT id FROM traces WHERE (sha256, files, rules, skipped, requests, objects) =
         (@sha256, @files, @rules, @skipped, @requests, @objects)`,
    )
    .pluck()
    .get(row);
  return known ?? insert('traces', { ...row, name: nameOf(db, trace, row.sha256) });
}
