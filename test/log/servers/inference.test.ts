import fc from 'fast-check';
import { expect, test } from 'vitest';
import { column, native, read, spelledOut, warningsOf } from '../logs.js';
import { AGENT, ASKED, combined, expected, hitsIn } from './requests.js';

const upstream = (r) => (r.hit ? '-' : `0.001, ${((r.ms - 3) / 1000).toFixed(3)} : 0.001`);

test('fields are known in any order, quoted, bracketed, labelled or bare', async () => {
  const forms = (label, value) =>
    fc
      .constantFrom('#', '"#"', '[#]', `${label}=#`, `${label}="#"`, `${label}:#`, `[${label} #]`)
      .map((form) => (r) => form.replace('#', value(r)));
  const fields = fc.tuple(
    forms('client', (r) => r.client),
    forms('host', (r) => r.host),
    forms('rt', (r) => r.seconds),
    forms('urt', upstream),
    forms('cache', (r) => r.tag),
    forms('status', () => 200),
    forms('bytes', (r) => r.size),
    fc.constantFrom(
      (r) => `[${r.date}]`,
      (r) => r.date,
      (r) => r.iso,
    ),
    fc.constant((r) => `"${r.request}"`),
    fc.constant(() => `"${AGENT} \\x22q\\x22 \\"q\\" "`),
    fc.constant((r) => (r.hit ? '-' : '10.9.0.1:80, 10.9.0.2:80')),
  );
  const layouts = fields.chain((all) => fc.shuffledSubarray(all, { minLength: all.length }));
  await fc.assert(
    fc.asyncProperty(layouts, fc.constantFrom(' ', '\t', '|'), async (layout, gap) => {
      const lines = ASKED.map((r) => layout.map((field) => field(r)).join(gap));
      const trace = await read(lines, { strict: true }).catch((error) => {
        throw new Error(`${error.message}\n${lines[0]}`);
      });
      expect(spelledOut(trace), lines[0]).toEqual(expected());
      expect(hitsIn(trace), lines[0]).toBe(6);
    }),
  );
});

test.each([
  [
    'a host in place of the user',
    (r) => `${combined(r).replace('- -', `- ${r.host}`)} ${r.seconds}`,
  ],
  ['forwarders', (r) => `${combined(r)} "192.0.2.1, 192.0.2.2" ${r.host} ${r.seconds}`],
  ['a time with its unit', (r) => `${combined(r)} ${r.host} ${r.ms}ms`],
  ['a unit in a label', (r) => `${combined(r)} ${r.host} duration_us=${r.ms * 1000}`],
  ['labels between commas', (r) => `${combined(r)} host=${r.host}, rt=${r.seconds}, uct=9.000`],
  ['an empty value', (r) => `${combined(r)} x=${r.hit ? '' : 'y'} ${r.host} ${r.seconds}`],
  ["the machine's name", (r) => `${combined(r)} edge1.b.test ${r.host} ${r.seconds}`],
  [
    'a user with a space',
    (r) => `${combined(r).replace('- -', r.at === 4 ? '- a b' : '- -')} ${r.host} ${r.seconds}`,
  ],
  [
    'a field that comes and goes',
    (r) => `${combined(r)} ${r.host} rt=${r.seconds}${r.hit ? '' : ' u=1'}`,
  ],
  [
    'a syslog prefix',
    (r) => `2026-01-01T00:00:00Z gw.b.test nginx: ${combined(r)} ${r.host} ${r.seconds}`,
  ],
])('%s', async (_, line) => {
  const trace = await read(ASKED.map(line), { strict: true });
  expect(spelledOut(trace)).toEqual(expected());
  expect(trace.input.warnings).toEqual([]);
});

test('a plain combined log keeps its format, and lists no columns', async () => {
  const trace = await read(ASKED.map((r) => `${combined(r).replace('- -', '- ann.lee')} "-"`));
  expect(trace.input.files[0]).toMatchObject({ format: 'combined', columns: undefined });
  expect(column(trace, 'url')).toEqual(ASKED.map((r) => r.path));
});

test.each([
  ['milliseconds', (r) => r.ms, 'ms'],
  ["Apache's microseconds", (r) => r.ms * 1000, 'us'],
])('a bare count of %s is warned of, with the option that reads it', async (_, count, unit) => {
  const lines = ASKED.map((r) => `${combined(r)} ${r.host} ${count(r)}`);
  const trace = await read(lines);
  expect(trace.input.fields).not.toContain('elapsed');
  expect(warningsOf(trace)).toContain('--columns "elapsed=11:UNIT"');
  expect(spelledOut(await read(lines, { columns: `elapsed=11:${unit}` }))).toEqual(expected());
});

test.each([
  ['milliseconds', (r) => r.ms],
  ['zeros', () => 0],
  ['bytes', (r) => r.size + 300],
])("%s beside Varnish's tags are not taken for microseconds", async (_, count) => {
  const trace = await read(ASKED.map((r) => `${combined(r)} ${r.tag.toLowerCase()} ${count(r)}`));
  expect(trace.input.fields).not.toContain('elapsed');
  expect(hitsIn(trace)).toBe(6);
});

test('of two fields that could be the site, the user is asked which', async () => {
  const lines = ASKED.map((r) => `${combined(r)} app${r.at % 2}.b.test ${r.host} ${r.seconds}`);
  await expect(read(lines)).rejects.toThrow(/field 10 .* or the field 11 .*--columns host=/);
  expect(spelledOut(await read(lines, { columns: 'host=11' }))).toEqual(expected());
});

test('a field that parts a path into objects of one size each is warned of as the site', async () => {
  const lines = ASKED.map((r) => `${combined(r)} ${r.host.slice(0, 3)}`);
  expect(warningsOf(await read(lines))).toContain('--columns "host=10"');
});

test("a site after Squid's own fields is warned of", async () => {
  const lines = ASKED.map((r) => `${native({ url: r.path })} ${r.host}`);
  expect(warningsOf(await read(lines))).toMatch(/site's name.*--logformat/);
});

test('a second number that could be the size is warned of', async () => {
  const lines = ASKED.map((r) => `${combined(r).replace(' 200 ', ' 200 640 ')} ${r.host}`);
  expect(warningsOf(await read(lines))).toContain('--columns size=8');
  expect(column(await read(lines, { columns: 'size=8' }), 'size')).toEqual(
    ASKED.map((r) => r.size),
  );
});

const many = (line, count = 3000) =>
  Array.from({ length: count }, (_, i) => line({ ...ASKED[i % 3], date: ASKED[0].date }));

test('seconds that start as zeros are still seconds', async () => {
  const lines = [...many((r) => `${combined(r)} 0.000`), `${combined(ASKED[0])} 0.650`];
  expect(column(await read(lines), 'elapsed').at(-1)).toBe(650);
});

test.each([
  ['fields are added', combined],
  ['fields are added to further ones', (r) => `${combined(r)} ${r.seconds}`],
  ['a blank field is filled', (r) => `${combined(r)} ${r.seconds} -`],
])('it is said if %s after the sample', async (_, line) => {
  const trace = await read([...many(line), `${combined(ASKED[0])} 0.650 HIT`]);
  expect(warningsOf(trace)).toMatch(/:3001: in this line, .*not read/);
});

test('it is said if some lines lack the fields of others', async () => {
  const trace = await read(ASKED.map((r) => combined(r) + (r.at < 6 ? ` ${r.host}` : '')));
  expect(warningsOf(trace)).toMatch(/:7: in this line and 2 later lines, the site's name/);
});

test('a range is an object only on request', async () => {
  const lines = ASKED.map((r) => `${combined(r).replace(' 200 ', ' 206 ')} bytes=${r.at}-99`);
  expect(warningsOf(await read(lines))).toContain('--columns "range=10"');
  expect((await read(lines, { columns: 'range=10' })).counts.objects).toBe(9);
});

test.each([
  [`10.0.0.1 3.3.26 GET /a 200 5 "${AGENT}"`, /format string with --logformat/],
  [`10.0.0.1 3.3.26 GET /a 200 5 (X11; Linux)`, /format string with --logformat/],
  ['10.0.0.1:5 [03/Mar/2026:10:00:01.737] web app/s1 0/0/7 212 -- 0/0/0/0/3 0/0', /option httplog/],
  ['2026/03/03 10:15:01 [error] 7#7: *1 failed, request: "GET / HTTP/1.1"', /own messages/],
  ['10.0.0.1 TCP_MISS http://a.test/', /squid\.conf/],
])('the hint for %s fits it', async (line, hint) => {
  await expect(read([line, line, line])).rejects.toThrow(hint);
});
