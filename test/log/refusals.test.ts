import { describe, expect, test } from 'vitest';
import { openLog } from '../../src/log/read-log.js';
import { DataError, UsageError } from '../../src/support/errors.js';
import { Collector } from '../../src/trace/reading/collector.js';
import { parseRules } from '../../src/trace/rules.js';
import { CSV_HEADER, native, read, text } from './logs.js';

const noise = Buffer.from(Array.from({ length: 5000 }, (_, i) => (i * i * 31 + 7 * i) % 251));

test.each([
  ['prose', 'Dear diary\nnothing\n', /Formats tried: .*squid.*csv.*first line is "Dear diary"/s],
  ["Squid's cache.log", '2026/03/03 10:15:01 kid1| Starting Squid Cache\n', /no line can be read/],
  ['an empty file', '', /no requests.*is empty/s],
  ['only comments', '# nothing\n', /no requests/],
  ['only a header', `${CSV_HEADER}\n`, /no requests.*column headers/s],
  ['only tunnels', [native({ method: 'CONNECT', url: 'a.test:443' })], /CONNECT.*--requests all/s],
  [
    'sizes with units',
    'url,size\n/a,1.2 KB\n',
    /"1.2 KB" in the column "size" is not a whole number/,
  ],
  ['a binary file', noise, /is a binary file/],
  ['a spreadsheet', Buffer.from('PK\x03\x04rest'), /save it as CSV/],
  ['UTF-32', Buffer.from('fffe000031000000', 'hex'), /UTF-32/],
])('%s is bad data', async (_, content, message) => {
  const reading = read(content);
  await expect(reading).rejects.toThrow(message);
  await expect(reading).rejects.toThrow(DataError);
});

test('--format overrides detection', async () => {
  await expect(read([native()], { format: 'common' })).rejects.toThrow(/Formats tried: common\./);
  expect((await read([native()], { format: 'ats' })).input.files[0].format).toBe('traffic-server');
});

test.each([
  [{ format: 'sqid' }, /Did you mean squid/],
  [{ format: 'squid', logformat: '%ru' }, /not both/],
  [{ columns: 'url' }, /field=column/],
  [{ columns: 'siz=3' }, /Did you mean size/],
  [{ dateOrder: 'ymd' }, /dmy, mdy/],
  [{ maxMalformed: '5' }, /not a share/],
])('%j is bad usage', async (options, message) => {
  const reading = read([native()], options);
  await expect(reading).rejects.toThrow(message);
  await expect(reading).rejects.toThrow(UsageError);
});

describe('the longest line', () => {
  const MIB = 2 ** 20;
  const lineOf = (bytes) => native({ url: '/'.padEnd(bytes - native({ url: '' }).length, 'x') });

  test.each([0, 2])('may have 1 MiB, after %i others', async (before) => {
    const lines = [...Array(before).fill(native()), lineOf(MIB), native()];
    expect((await read(lines)).counts.requests).toBe(before + 2);
  });

  test.each([0, 2])('may not have a byte more, after %i others', async (before) => {
    const lines = [...Array(before).fill(native()), lineOf(MIB + 1), native()];
    await expect(read(lines)).rejects.toThrow(`:${before + 1}: the line is longer than 1 MiB`);
  });

  test.each([
    ['', 'x', /:1: the line is longer than 1 MiB/],
    ['', '\0', /:1: .*NUL bytes/],
    [text([native()]), 'x', /:2: the line is longer than 1 MiB/],
  ])('ends the reading of an endless line (%#)', async (start, byte, message) => {
    let chunks = 0;
    async function* endless() {
      yield Buffer.from(start);
      while (++chunks < 1000) yield Buffer.alloc(MIB, byte);
    }
    const reading = openLog('log', endless(), {}).then((log) =>
      log.read(new Collector(parseRules({}), false)),
    );
    await expect(reading).rejects.toThrow(message);
    expect(chunks).toBeLessThan(4);
  });
});
