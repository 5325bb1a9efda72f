import type { Database } from 'better-sqlite3';

/** A message may quote its input, and the database holds no URL and no client address. */
const PRIVATE = new RegExp(
  [
    /(?<=gives no cache to ).*(?=\. Add)/,
    /(?<=--peer ).*/,
    /"(?:[^"\\]|\\.)*"/,
    /\w+:\/\/\S+/,
    /\b\d+(?:\.\d+){3}\b/,
    /(?:[\da-f]*:){2,}[\da-f]*/,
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
