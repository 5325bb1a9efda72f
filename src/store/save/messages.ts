import type { Database } from 'better-sqlite3';

/** A message may quote its input, and the database holds no URL and no client address. */
const PRIVATE = new RegExp(
  [
    /(?<=gives no cache to ).*(?=\. Add)/,
    /(?<=--peer )[^]*/,
    // A line of the log is quoted as it is, with any quotes of its own.
    /(?<=:\d+: (?:a malformed line[^"]*)?)".*/,
    // The names of columns are not private.
    /(?<!\bcolumns? )(?<=^|[\s(])".*"/,
    /\w+:\/\/\S+/,
    /\b\d+(?:\.\d+){3}\b/,
    // An IPv6 address has eight groups or a double colon, which tells it from a time of day.
    /(?:[\da-f]{1,4}:){7}[\da-f]{1,4}|[\da-f:]*::[\da-f:.]*/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'gi',
);

export const redacted = (message: string): string => message.replace(PRIVATE, '…');

export function saveWarnings(
  db: Database,
  experimentId: number,
  warnings: readonly string[],
): void {
  const insert = db.prepare('INSERT OR IGNORE INTO warnings VALUES (?, ?)');
  for (const warning of warnings) insert.run(experimentId, redacted(warning));
}
