// The progress of unfinished searches. Every row is true on its own, so commands that write under
// one fingerprint at once, or that remove it, can cost each other time but never a wrong number.
import { createHash } from 'node:crypto';
import type { Database } from 'better-sqlite3';
import type { CheckpointPart, Checkpoints } from '../study/table4/search/checkpoint.js';

interface Row {
  kind: CheckpointPart['kind'];
  replays: number;
  data: Buffer;
  sha256: string;
}

/** SQLite checks its own structures, but not the values in them. */
function checksum(fingerprint: string, kind: string, data: Buffer): string {
  return createHash('sha256').update(`${fingerprint} ${kind}`).update(data).digest('hex');
}

export function loadCheckpoint(db: Database, fingerprint: string): ReturnType<Checkpoints['load']> {
  const rows = db
    .prepare<[string], Row & { id: number }>(
      'SELECT id, kind, replays, data, sha256 FROM checkpoints WHERE fingerprint = ?',
    )
    .all(fingerprint);
  const parts: CheckpointPart[] = [];
  for (const { id, kind, replays, data, sha256 } of rows) {
    if (sha256 === checksum(fingerprint, kind, data)) {
      // The copy is aligned, which a Buffer need not be.
      parts.push({ kind, replays, numbers: new Float64Array(new Uint8Array(data).buffer) });
    } else {
      // A damaged frontier would otherwise keep out its successors until they had passed it.
      db.prepare('DELETE FROM checkpoints WHERE id = ? AND sha256 = ?').run(id, sha256);
    }
  }
  return { parts, damaged: rows.length - parts.length };
}

export function saveCheckpoint(
  db: Database,
  fingerprint: string,
  parts: readonly CheckpointPart[],
): void {
  const insert = db.prepare(
    `INSERT INTO checkpoints (fingerprint, kind, replays, saved_at, sha256, data)
     VALUES (?, ?, ?, ?, ?, ?)
     ON CONFLICT (fingerprint) WHERE kind = 'frontier' DO UPDATE
     SET (replays, saved_at, sha256, data) =
       (excluded.replays, excluded.saved_at, excluded.sha256, excluded.data)
     WHERE excluded.replays > replays`,
  );
  db.transaction(() => {
    for (const { kind, replays, numbers } of parts) {
      const data = Buffer.from(numbers.buffer, numbers.byteOffset, numbers.byteLength);
      const sha256 = checksum(fingerprint, kind, data);
      insert.run(fingerprint, kind, replays, new Date().toISOString(), sha256, data);
    }
  }).exclusive();
}

export function discardCheckpoint(db: Database, fingerprint: string): void {
  db.prepare('DELETE FROM checkpoints WHERE fingerprint = ?').run(fingerprint);
}
