// The limits of the database and of what is printed from it. docs/database.md states them.
const MB = 2 ** 20;

/** A table or JSON is held in memory until it is whole, which CSV is not. */
export const MOST_PRINTED = {
  table: { rows: 20_000, bytes: 8 * MB },
  json: { rows: 250_000, bytes: 128 * MB },
};
/** In any format. Several rows are on their way to the output at once. */
export const MOST_ROW_BYTES = 4 * MB;
/** A table breaks a value into lines, and this much already makes hundreds. */
export const MOST_TABLE_VALUE_BYTES = 64 * 2 ** 10;
/** A query runs on a copy in memory of a file up to this size. Copying needs twice as much. */
export const MOST_COPIED_BYTES = 128 * MB;
/** Checking a file reads all of it, which beyond this size would hold up every command. */
export const MOST_CHECKED_BYTES = 64 * MB;
