import { describe, expect, test } from 'vitest';
import {
  common,
  csv,
  CSV_HEADER,
  json,
  native,
  read,
  REQUESTS,
  SAMPLES,
  spelledOut,
  text,
  UNTIMED,
  warningsOf,
} from './logs.js';

const ANY = { maxMalformed: '100%' };
const good = (count) => Array(count).fill(native());

describe.each(SAMPLES)('$format', ({ lines, expected }) => {
  test.each([
    ['a line cut short', lines.at(-1).slice(0, 12)],
    ['garbage', '\x1b[2J\x01 "what'],
  ])('%s costs that line only', async (_, damaged) => {
    const trace = await read(lines.toSpliced(2, 0, damaged), ANY);
    expect(spelledOut(trace)).toEqual(expected);
    expect(trace.counts.malformed).toBe(1);
    expect(warningsOf(trace)).toMatch(/input-\d+:3: /);
  });
});

test('the first few damaged lines are shown, with control bytes escaped', async () => {
  const warnings = warningsOf(await read([...good(200), ...Array(7).fill('\x1b[2Jbad\x07')]));
  expect(warnings).toContain('7 malformed lines');
  expect(warnings).toContain(':201: "\\x1b[2Jbad\\x07"');
  expect(warnings).toMatch(/:205: .*\n {2}and 2 more/);
});

test('an unclosed quote or an unquoted comma costs one row of a table', async () => {
  const rows = REQUESTS.map(csv);
  const trace = await read([CSV_HEADER, '1,x,"http://cut', ...rows, '1,x,http://a/b,c,5,5'], ANY);
  expect(spelledOut(trace)).toEqual(REQUESTS);
  expect(trace.counts.malformed).toBe(2);
});

describe.each([
  ['squid', native, REQUESTS],
  ['combined', (request) => `${common(request)} "-" "curl"`, UNTIMED],
  ['jsonl', json, REQUESTS],
])('two %s records on one line', (_, write, expected) => {
  test.each(['', '\0', ' '])('are both read when %j stands between them', async (between) => {
    const [a, b, c, ...rest] = REQUESTS.map(write);
    expect(spelledOut(await read([a, b + between + c, ...rest], { strict: true }))).toEqual(
      expected,
    );
  });
});

test('wherever a native record is cut, the one that follows on its line is read', async () => {
  const [first, second] = REQUESTS.map(native);
  for (let cut = 1; cut < first.length; cut++) {
    const trace = await read([first, first.slice(0, cut) + second], ANY);
    expect(spelledOut(trace).at(-1), `cut at ${cut}`).toEqual(REQUESTS[1]);
  }
});

test('a record that Squid cut at 8 KB is read with the record after it', async () => {
  const long = native({ url: `http://a.test/${'x'.repeat(9000)}` }).slice(0, 8191);
  const { counts } = await read(text([`${long}\0${native()}`]), { strict: true });
  expect(counts).toMatchObject({ lines: 2, requests: 2 });
});

describe('the share of malformed lines', () => {
  test('may be 5%', async () => {
    expect((await read([...good(19), 'bad'])).counts.malformed).toBe(1);
  });

  test('may not be more, unless --max-malformed says so', async () => {
    const lines = [...good(18), 'bad'];
    await expect(read(lines)).rejects.toThrow(
      /1 of 19 lines \(5.3%\).*:19: "bad".*--max-malformed/s,
    );
    expect((await read(lines, { maxMalformed: '6%' })).counts.requests).toBe(18);
  });

  test.each(SAMPLES)('is refused with its place named once ($format)', async ({ lines }) => {
    await expect(read([...lines, 'bad'], { strict: true })).rejects.toThrow(
      /^\S+:\d+: a malformed/,
    );
  });

  test('is none under --strict', async () => {
    await expect(read([...good(99), 'bad'], { strict: true })).rejects.toThrow(/:100: .*--strict/);
  });
});
