// MIGRATIONS[n] takes a file from version n to n + 1. A released migration is never edited: a change
// is a new one at the end.
import { VERSION_1 } from './version-1.js';
import { VERSION_2 } from './version-2.js';
import { VERSION_3 } from './version-3.js';

/** `PRAGMA application_id`: "COOP". */
export const APPLICATION_ID = 0x434f4f50;

export const MIGRATIONS: readonly string[] = [VERSION_1, VERSION_2, VERSION_3];
