import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { saveTrace } from '../../src/trace/save-trace.js';
import { readTrace } from '../../src/trace/reading/read-trace.js';
import { runHere } from '../helpers/commands.js';
import { coopcache, fixture, scratch } from '../helpers/files.js';
import { logFile, native, read, REQUESTS, START } from '../log/logs.js';

const LOG = logFile(REQUESTS.map(native));
function ingested(name) {
  coopcache(['ingest', LOG, '-o', name]);
  return readFileSync(join(scratch, name));
}

test('CSV numbers objects and clients from 1', () => {
  expect(ingested('out.csv').toString().split('\n').slice(0, 5)).toEqual([
    'time,object,size,elapsed_ms,client',
    '1772532901,1,1000,120,1',
    '1772532902,2,23456,1500,2',
    '1772532903,3,512,35,1',
    '1772532904,1,1000,120,3',
  ]);
});

test("oracleGeneral points to each object's next request, counted from 1", () => {
  const bytes = ingested('out.oracleGeneral.bin');
  const records = Array.from({ length: bytes.length / 24 }, (_, i) => [
    bytes.readUInt32LE(24 * i) - START,
    bytes.readBigUInt64LE(24 * i + 4),
    bytes.readUInt32LE(24 * i + 12),
    bytes.readBigInt64LE(24 * i + 16),
  ]);
  expect(records).toEqual([
    [0, 1n, 1000, 4n],
    [1, 2n, 23456, -1n],
    [2, 3n, 512, -1n],
    [3, 1n, 1000, 5n],
    [4, 1n, 1000, -1n],
  ]);
});

test.each([
  ['oracleGeneral', ['object', 'sizeBytes']],
  ['csv', ['object', 'sizeBytes', 'originTimeMs', 'client', 'timeMs']],
])('%s reads back with the same %j', async (format, columns) => {
  const trace = await readTrace(fixture('squid/formats/squid.log'));
  const path = join(scratch, 'exported');
  await saveTrace(trace, path, { as: format });
  const again = await readTrace(path);
  expect(again.input.files[0].format).toBe(format);
  for (const name of columns) expect([...again[name]]).toEqual([...trace[name]]);
});

test('an object too large for oracleGeneral leaves no file', async () => {
  const path = join(scratch, 'large');
  const trace = await read([native({ size: 2 ** 32 })]);
  await expect(saveTrace(trace, path, { as: 'oracleGeneral' })).rejects.toThrow(/below 4 GB.*csv/);
  expect(existsSync(path)).toBe(false);
});

test('a name that promises compression is refused', async () => {
  expect(await runHere(['ingest', LOG, '-o', 'day.csv.gz'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('Write day.csv, and compress that.'),
  });
});
