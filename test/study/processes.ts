import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import Sqlite from 'better-sqlite3';
import { generateLog } from '../../src/index.js';
import { fromRoot, PROGRAM, scratch, scratchFile } from '../helpers/files.js';

export const LOG = scratchFile(
  'access.log',
  [...generateLog('zipf', { requests: 2000, caches: 9, objects: 400 })].join(''),
);

const CRASH = pathToFileURL(fromRoot('test/study/crash.js')).href;

/** Starts the program; with `crash`, under crash.js with those variables. */
export function start(args, crash = undefined) {
  const child = spawn(process.execPath, [...(crash ? ['--import', CRASH] : []), PROGRAM, ...args], {
    cwd: scratch,
    env: { ...process.env, ...crash },
    timeout: 100_000,
    killSignal: 'SIGKILL',
  });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
  }
  const ended = new Promise((resolve) =>
    child.on('close', (status, signal) => resolve({ status, signal, ...output })),
  );
  const said = (pattern) =>
    new Promise((resolve, reject) => {
      child.stderr.on('data', () => pattern.test(output.stderr) && resolve());
      ended.then(() => reject(new Error(`It ended without ${pattern}: ${output.stderr}`)));
    });
  return { child, ended, said };
}

/** Opens the file for writing, since only that can roll back what a killed process left. */
export function select(db, sql) {
  const connection = new Sqlite(join(scratch, db), { timeout: 60_000 });
  try {
    return connection.prepare(sql).raw().all();
  } finally {
    connection.close();
  }
}

export const count = (db, table) => select(db, `SELECT count(*) FROM ${table}`)[0][0];
