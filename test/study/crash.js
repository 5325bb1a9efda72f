// Loaded before the program. It makes saves come at once, and kills the process at its CRASH_AT-th
// write to the database, which may lie inside a transaction.
import Sqlite from 'better-sqlite3';

const wait = globalThis.setTimeout;
globalThis.setTimeout = (callback, _, ...rest) => wait(callback, 1, ...rest);

const statement = Object.getPrototypeOf(new Sqlite(':memory:').prepare('SELECT 1'));
const { run } = statement;
const counted = new RegExp(process.env.CRASH_IN ?? '');
let left = Number(process.env.CRASH_AT ?? Infinity);
statement.run = function (...values) {
  // So small a cache spills a transaction's pages into the file, which leaves a journal to roll back.
  if (/^BEGIN/.test(this.source)) this.database.exec('PRAGMA cache_size = 1');
  const result = run.apply(this, values);
  if (counted.test(this.source) && --left === 0) process.kill(process.pid, 'SIGKILL');
  return result;
};
