import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32, gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { DataError } from '../../src/support/errors.js';
import { readTrace } from '../../src/trace/reading/read-trace.js';
import { saveTrace } from '../../src/trace/save-trace.js';
import { outputOf, runHere } from '../helpers/commands.js';
import { fixture, scratch } from '../helpers/files.js';
import { logFile, native, read, REQUESTS, spelledOut } from '../log/logs.js';

const LINES = REQUESTS.map(native);
let files = 0;
async function saved(trace) {
  const path = join(scratch, `${++files}.trace`);
  await saveTrace(trace, path);
  return path;
}
const BYTES = readFileSync(await saved(await read(LINES)));

test.each([{}, { sizeRule: 'versions', user: 'login', requests: 'all' }])(
  'a trace made with %j loads as it was saved',
  async (options) => {
    const trace = await readTrace(
      ['squid', 'json'].map((name) => fixture(`squid/formats/${name}.log`)),
      options,
    );
    const loaded = await readTrace(await saved(trace));
    expect(loaded).toEqual(trace);
    expect(loaded.object.buffer).toBeInstanceOf(SharedArrayBuffer);
  },
);

test('version 3 is a header, the columns and a CRC-32, then the exchanges and theirs', () => {
  expect(BYTES.toString('latin1', 0, 20)).toBe('\x89coopcache\r\n\x1a\n\0\0\x03\0\0\0');
  const end = 24 + BYTES.readUInt32LE(20);
  expect(JSON.parse(BYTES.toString('utf8', 24, end))).toMatchObject({
    counts: { requests: 5 },
    exchanges: { timeIs: 'end', countsHeaders: true, writer: 'squid', loggedHeaders: [] },
  });
  expect([0, 1, 2, 3, 4].map((i) => BYTES.readInt32LE(end + 4 * i))).toEqual([0, 1, 2, 0, 0]);
  const border = BYTES.length - 5 * 15 - 4;
  const [first, second] = [BYTES.subarray(0, border), BYTES.subarray(border)];
  for (const part of [first, second]) {
    expect(part.readUInt32LE(part.length - 4)).toBe(crc32(part.subarray(0, -4)));
  }
  expect(first.subarray(-28, -4).toString()).toBe('10.0.0.110.0.0.210.0.0.3');
  expect([
    second.readUInt16LE(2),
    second[11],
    second.readDoubleLE(23),
    second.readUInt32LE(59),
  ]).toEqual([200, 1, 23456, 1500]);
});

test('a change to any byte is refused', async () => {
  for (let at = 0; at < BYTES.length; at++) {
    await expect(read(BYTES.with(at, BYTES[at] ^ 1)), `byte ${at}`).rejects.toThrow(DataError);
  }
});

test('a file of any other length is refused', async () => {
  for (let length = 16; length < BYTES.length; length += 7) {
    await expect(read(BYTES.subarray(0, length))).rejects.toThrow(
      /cut short.*Ingest the log again/,
    );
  }
  await expect(read(Buffer.concat([BYTES, Buffer.alloc(1)]))).rejects.toThrow(/longer than/);
});

test('a newer version asks for an upgrade', async () => {
  await expect(read(BYTES.with(16, 4))).rejects.toThrow(/version 4.*Upgrade coopcache/);
});

test('a compressed trace file is known for what it is', async () => {
  await expect(read(gzipSync(BYTES))).rejects.toThrow(
    /trace file, which is read only uncompressed/,
  );
});

test('a trace file brings its rules, and refuses others', async () => {
  const path = await saved(await read(LINES, { peer: '10.0.0.1,10.0.0.3' }));
  expect((await readTrace(path)).counts.requests).toBe(2);
  expect((await readTrace(path, { peer: '10.0.0.3,10.0.0.1' })).counts.requests).toBe(2);
  await expect(readTrace(path, { peer: '10.0.0.1' })).rejects.toThrow('another --peer');
  await expect(readTrace(path, { sizeRule: 'versions' })).rejects.toThrow('another --size-rule');
  await expect(readTrace([path, logFile(BYTES)])).rejects.toThrow('another --peer');
});

test('--strict refuses a trace file whose log had malformed lines', async () => {
  const path = await saved(await read([...LINES, 'bad'], { maxMalformed: 1 }));
  await expect(readTrace(path, { strict: true })).rejects.toThrow(/1 malformed line.*--strict/);
});

test('trace files merge with each other and with logs', async () => {
  const [a, b, c] = [[0, 3], [1], [2, 4]].map((ats) =>
    logFile(['#', ...ats.map((at) => LINES[at])]),
  );
  const trace = await readTrace([await saved(await readTrace([a, b])), c]);
  expect(spelledOut(trace)).toEqual(REQUESTS);
  expect([...trace.source]).toEqual([0, 1, 2, 0, 2]);
  expect(trace.counts).toMatchObject({ lines: 8, skipped: { comment: 3 } });
});

test('malformed lines that were allowed at ingest do not stop a merge', async () => {
  const path = await saved(await read([LINES[0], 'bad'], { maxMalformed: 1 }));
  const { counts } = await readTrace([path, logFile(LINES.slice(1))]);
  expect(counts).toMatchObject({ requests: 5, malformed: 1 });
});

test('ingest writes a file that stands in for the log, and never writes over the log', async () => {
  const log = logFile(LINES);
  expect(await outputOf('ingest', log, '-o', 'day.trace')).toBe(
    'Wrote 5 requests for 3 objects to day.trace (trace).\n',
  );
  expect(await outputOf('inspect', 'day.trace')).toBe(await outputOf('inspect', log));
  expect((await runHere(['ingest', log, '-o', log])).status).toBe(2);
  expect(readFileSync(log, 'utf8')).toContain(LINES[0]);
});
