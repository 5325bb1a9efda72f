import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CellSplitter, DELIMITERS } from '../../src/log/tables/cells.js';
import { FORMAT_NAMES } from '../../src/log/detect.js';
import { openLog } from '../../src/log/read-log.js';
import { sum } from '../../src/support/collections.js';
import { describeTrace } from '../../src/trace/describe.js';
import { awkward, chunkSizes, damaged, inChunks, latin1, recorder, refusal } from './damage.js';
import { read, SAMPLES, text } from './logs.js';

const QUOTED = ['url,size,note', '"/a",5,"x\ny"', '/b,"6",""""', '"/a",5,'];
const LTSV = [1, 2, 3].map((i) => `time:[03/Mar/2026:10:15:0${i} +0000]\turi:/${i}\tsize:500`);
const LOGFMT = [1, 2, 3].map((i) => `time=${i} size=5 uri="/a ${i}" note="\\"x\\""`);
const LOGS = [...SAMPLES.map(({ lines }) => lines), QUOTED, LTSV, LOGFMT];
const damagedLog = fc.constantFrom(...LOGS).chain((lines) => damaged(text(lines)));

test('any bytes give a sound trace or a message, in every format', async () => {
  const options = fc.constantFrom(
    ...Array(8).fill({}),
    ...FORMAT_NAMES.map((format) => ({ format })),
    { logformat: '%ts.%03tu %6tr %>a %Ss/%03>Hs %<st %rm %ru %[un %Sh/%<a %mt' },
    { logformat: '%>a %[ui %[un [%tl] "%rm %ru HTTP/%rv" %>Hs %<st' },
    { columns: 'url=2,time=1' },
    { sizeRule: 'versions', originTime: 'median', user: 'login', requests: 'all' },
  );
  const bytes = fc.oneof(
    { weight: 4, arbitrary: damagedLog.map(latin1) },
    fc.uint8Array({ size: 'medium' }),
    fc.string({ unit: awkward, size: 'medium' }).map(latin1),
  );
  await fc.assert(
    fc.asyncProperty(bytes, options, async (content, chosen) => {
      const trace = await read(content, { ...chosen, maxMalformed: 1 }).catch(refusal);
      if (typeof trace === 'string') return;
      expect(trace.object.every((id) => id >= 0 && id < trace.counts.objects)).toBe(true);
      expect(trace.sizeBytes.every((size) => Number.isSafeInteger(size) && size > 0)).toBe(true);
      expect(trace.timeMs.every(Number.isFinite)).toBe(true);
      expect(describeTrace(trace).ceiling.latency).toBeGreaterThan(0);
    }),
  );
});

test.each([
  'x',
  ' ',
  '1',
  '1 ',
  '"',
  ',',
  '\\',
  '{"a":',
  '}{',
  '[',
  '\0xyz',
  ' [0',
  'A/',
  '-- ',
  '1.',
])('a long line of %j is got through in every format', async (unit) => {
  for (const lines of LOGS) {
    const long = lines.at(-1).slice(0, -3) + unit.repeat(100_000 / unit.length);
    const { counts } = await read([...lines, long], { maxMalformed: 1 });
    expect(counts.requests).toBeGreaterThanOrEqual(3);
  }
});

test('kept, skipped and malformed lines add up to the lines of the file', async () => {
  // A line that holds two records counts twice, so the damage makes no NUL and joins no lines.
  const unit = awkward.filter((character) => !'\0\r\n'.includes(character));
  const log = fc
    .constantFrom(...LOGS)
    .chain((lines) =>
      fc.tuple(...lines.map((line) => fc.oneof(fc.constant(line), damaged(line, unit)))),
    )
    .map((lines) => text(lines));
  await fc.assert(
    fc.asyncProperty(log, async (content) => {
      const trace = await read(latin1(content), { maxMalformed: 1 }).catch(refusal);
      // Damage just before a native timestamp passes for the remains of another record.
      fc.pre(typeof trace !== 'string' && !/[^\n]\d{10}(?:\.\d{3})?[ \t]/.test(content));
      const { lines, requests, malformed, skipped } = trace.counts;
      expect(lines).toBe(content.split('\n').length - 1);
      expect(requests + malformed + sum(Object.values(skipped))).toBe(lines);
      expect(trace.object).toHaveLength(requests);
    }),
  );
});

test('results do not depend on where chunks break', async () => {
  const encode = fc.constantFrom(
    latin1,
    (content) => latin1(content.replaceAll('\n', '\r\n')),
    (content) => latin1(content.replaceAll('\n', '\r')),
    (content) => Buffer.from(`\ufeff${content}😀`),
    (content) => Buffer.from(`\ufeff${content}😀`, 'utf16le').swap16(),
  );
  const eventsOf = async (stream) => {
    const sink = recorder();
    await (await openLog('log', stream, {})).read(sink);
    return sink.events;
  };
  await fc.assert(
    fc.asyncProperty(damagedLog, encode, chunkSizes, async (content, toBytes, sizes) => {
      const bytes = toBytes(content);
      expect(await eventsOf(inChunks(bytes, sizes)).catch(refusal)).toEqual(
        await eventsOf(inChunks(bytes, [Infinity])).catch(refusal),
      );
    }),
  );
});

test('cells come back as they were quoted', async () => {
  const cell = fc.string({ unit: fc.constantFrom(...'ab",;|\t \xe9'), maxLength: 4 });
  const rows = fc.array(fc.array(cell, { minLength: 1, maxLength: 4 }));
  await fc.assert(
    fc.asyncProperty(rows, fc.constantFrom(...DELIMITERS), async (cells, delimiter) => {
      const quoted = (value) =>
        value.includes('"') || value.includes(delimiter)
          ? `"${value.replaceAll('"', '""')}"`
          : value;
      const lines = cells.map((row) => row.map(quoted).join(delimiter));
      expect(await new CellSplitter(delimiter).rows(lines)).toEqual(
        cells.map((row) => row.map((value) => value.trim())),
      );
    }),
  );
});
