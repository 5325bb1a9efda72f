// Turns the Boston University web client traces of 1994-95 into one log that coopcache reads:
//
//   node examples/boston.js condensed > boston-1995.csv
//
// The traces were collected by the Oceans research group at Boston University, and are described in
// Carlos Cunha, Azer Bestavros and Mark Crovella, "Characteristics of WWW Client-based Traces",
// technical report TR-95-010. The Internet Traffic Archive distributes them.
//
// The folder has a file for each browser session, as ROOM/MONTH/conUSER.MACHINE.TIME.
import { readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';

const SESSION = /^con(\d+)\./;
/** The machine, seconds, microseconds, URL, bytes and retrieval seconds. A URL may hold anything. */
const RECORD = /^(\S+) (\d+) (\d{1,6}) "(.*)" (\d+) (\d+(?:\.\d+)?)\s*$/s;
const BEFORE_RECORD = /\n(?=\S+ \d+ \d+ ")/;

function fail(message) {
  console.error(message);
  process.exit(1);
}

function sessionFiles(folder) {
  try {
    return readdirSync(folder, { recursive: true })
      .filter((path) => SESSION.test(basename(path)))
      .sort()
      .map((path) => resolve(folder, path));
  } catch (error) {
    return fail(`Cannot read the folder ${folder}: ${error.message}`);
  }
}

/** A few URLs hold a line break. It is written as in a URL, so that each request has one line. */
function csvField(text) {
  const field = text.replace(/[\r\n]/g, encodeURIComponent);
  return /[",]/.test(field) ? `"${field.replaceAll('"', '""')}"` : field;
}

const [folder] = process.argv.slice(2);
if (folder === undefined) fail('Usage: node examples/boston.js FOLDER > boston-1995.csv');
const files = sessionFiles(folder);
if (files.length === 0) fail(`${folder} has no session files, such as con1.cs21.797704525.`);

const requests = [];
for (const path of files) {
  const client = `u${SESSION.exec(basename(path))[1]}`;
  const room = basename(dirname(dirname(path)));
  // Latin-1 leaves every byte of a URL as it is.
  for (const [i, record] of readFileSync(path, 'latin1').split(BEFORE_RECORD).entries()) {
    if (record.trim() === '') continue;
    const [, machine, seconds, microseconds, url, bytes, elapsed] = RECORD.exec(record) ?? [];
    if (machine === undefined) fail(`Record ${i + 1} of ${path} is not in the Boston format.`);
    // A size of 0 marks a hit in the browser's own cache, which no proxy would have seen.
    if (Number(bytes) === 0) continue;
    const time = `${seconds}.${microseconds.padStart(6, '0')}`;
    const fields = [time, client, machine, room, url, bytes, elapsed];
    requests.push({ time: Number(time), line: fields.map(csvField).join(',') });
  }
}
requests.sort((a, b) => a.time - b.time);

const lines = [
  'time,client,workstation,room,url,size,elapsed_s',
  ...requests.map(({ line }) => line),
];
process.stdout.write(`${lines.join('\n')}\n`, 'latin1');
console.error(`Wrote ${requests.length} requests from ${files.length} files.`);
