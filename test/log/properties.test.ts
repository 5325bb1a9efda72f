import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CellSplitter, DELIMITERS } from '../../src/log/tables/cells.js';
import { FORMAT_NAMES } from '../../src/log/detect.js';
import { scanNative } from '../../src/log/formats/squid-native-scanner.js';
import { nativeParser } from '../../src/log/formats/squid-native.js';
import { LineReader } from '../../src/log/lines.js';
import { openLog } from '../../src/log/read-log.js';
import { sum } from '../../src/support/collections.js';
import { DataError } from '../../src/support/errors.js';
import { describeTrace } from '../../src/trace/describe.js';
import { native, read, SAMPLES, text } from './logs.js';

const latin1 = (content) => Buffer.from(content, 'latin1');
const anyByte = fc.integer({ min: 0, max: 255 }).map((code) => String.fromCharCode(code));
const awkward = fc.oneof(fc.constantFrom(...' \t\r\n\0",;/-.:#{}[]\\09e\xa0'), anyByte);

/** `content` with a few pieces replaced. */
const damaged = (content, unit = awkward) =>
  fc
    .array(fc.tuple(fc.nat(content.length), fc.nat(6), fc.string({ unit, maxLength: 3 })), {
      maxLength: 6,
    })
    .map((edits) =>
      edits.reduce(
        (result, [at, cut, put]) => result.slice(0, at) + put + result.slice(at + cut),
        content,
      ),
    );

const QUOTED = ['url,size,note', '"/a",5,"x\ny"', '/b,"6",""""', '"/a",5,'];
const LTSV = [1, 2, 3].map((i) => `time:[03/Mar/2026:10:15:0${i} +0000]\turi:/${i}\tsize:500`);
const LOGFMT = [1, 2, 3].map((i) => `time=${i} size=5 uri="/a ${i}" note="\\"x\\""`);
const LOGS = [...SAMPLES.map(({ lines }) => lines), QUOTED, LTSV, LOGFMT];
const damagedLog = fc.constantFrom(...LOGS).chain((lines) => damaged(text(lines)));

function recorder() {
  const events = [];
  const span = ({ buffer, byteOffset }, start, end) =>
    Buffer.from(buffer, byteOffset + start, end - start).toString('latin1');
  return {
    events,
    entry: (entry, line) =>
      events.push([
        line,
        ...['url', 'client', 'user'].map((key) =>
          span(entry.view, entry[`${key}Start`], entry[`${key}End`]),
        ),
        ...['timeMs', 'elapsedMs', 'status', 'sizeBytes', 'method', 'result'].map(
          (key) => entry[key],
        ),
      ]),
    filler: (kind) => events.push(kind),
    malformed: (content, line) => events.push([line, content]),
  };
}

async function* inChunks(bytes, sizes) {
  for (let at = 0, i = 0; at < bytes.length; i++) {
    yield bytes.subarray(at, (at += sizes[i % sizes.length]));
  }
}
const chunkSizes = fc.array(fc.integer({ min: 1, max: 150 }), { minLength: 1 });

const refusal = (error) => {
  if (error instanceof DataError) return error.message;
  throw error;
};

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

test('the byte scanner equals the general native parser', async () => {
  const line = fc
    .record(
      {
        time: fc.constantFrom('0.001', '999999999.999', '1772532901.5', '17725329011.000'),
        elapsed: fc.constantFrom(0, 999_999_999, 1e10, -1, '-'),
        client: fc.constantFrom('::1', 'h\xe9', '-'),
        result: fc.constantFrom('TCP_HIT', 'UDP_HIT', 'TCP_MISS_ABORTED', 'X', 'tcp_hit'),
        status: fc.constantFrom('000', 0, 304, 1000, '-'),
        size: fc.constantFrom(0, 2 ** 40, 1e15, -1, '007'),
        method: fc.constantFrom('get', 'GETS', 'CONNECT', 'ICP_QUERY', '-'),
        url: fc.constantFrom('/', 'a b', 'http://a/\xff\xa0', 'A/b', 'x?'),
        user: fc.constantFrom('ann', 'a b', 'A/b'),
        hierarchy: fc.constantFrom('CD_SIBLING_HIT/p', 'NONE/', '-/-', 'A1/x', '/'),
        type: fc.constantFrom('', '-', 'a/b\r', 'a b'),
      },
      { requiredKeys: [] },
    )
    .map(native);
  const some = fc.oneof(
    line,
    line.chain((whole) => damaged(whole)),
    damaged(native()),
  );
  await fc.assert(
    fc.asyncProperty(fc.array(some, { minLength: 10 }), chunkSizes, async (lines, sizes) => {
      const [fast, slow] = [recorder(), recorder()];
      const content = text(lines);
      await scanNative(inChunks(latin1(content), sizes), new LineReader(nativeParser, fast));
      const reader = new LineReader(nativeParser, slow);
      for (const each of content.split('\n').slice(0, -1)) reader.read(each);
      expect(fast.events).toEqual(slow.events);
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
