import { expect, test } from 'vitest';
import { UsageError } from '../../src/support/errors.js';
import { column, native, read, REQUESTS, requestsIn, START } from './logs.js';

test.each([
  [
    'logformat bars %ts|%>a|%ru|%<st|%tr',
    (r) => [START + r.at, r.client, r.url, r.size, r.elapsed].join('|'),
  ],
  [
    '%ts.%03tu\\t%>a\\t%{User-Agent}>h\\t%ru\\t%<st\\t%tr',
    (r) => [`${START + r.at}.000`, r.client, 'a b c', r.url, r.size, r.elapsed].join('\t'),
  ],
  [
    'logformat kv %{%Y-%m-%d %H:%M:%S %z}tl src=%>a:%>p ua="%"{User-Agent}>h" \\\n    url=%ru %<st %tr',
    (r) =>
      `2026-03-03 12:15:0${1 + r.at} +0200 src=${r.client}:4000 ua="a \\"b\\"" url=${r.url} ${r.size} ${r.elapsed}`,
  ],
  [
    '%{%b %e %Y %r}tg %-15>a %6tr %ssl::>sni %ru %<st 100%%',
    (r) =>
      `Mar  3 2026 10:15:0${1 + r.at} AM ${r.client.padEnd(15)} ${String(r.elapsed).padStart(6)} - ${r.url} ${r.size} 100%`,
  ],
  [
    '%ts %>a %ru %<st %tr',
    (r) =>
      `Mar  3 10:15:01 gw squid[4]: ${START + r.at} ${r.client} ${r.url} ${r.size} ${r.elapsed} more`,
  ],
])('%s', async (logformat, write) => {
  expect(await requestsIn(REQUESTS.map(write), { logformat, strict: true })).toEqual(REQUESTS);
});

test.each([
  ['%ts.%03tu\\t%ru\\t%<st', `${START}.045\\t/a b\\t512`],
  ['"%ts.%03tu\\t%ru\\t%<st"', `${START}.045\t/a b\t512`],
  ['%ts.%03tu%byte{9}%ru%{124}byte%<st%byte{9}', `${START}.045\t/a b|512\t`],
  ['%ts.%06.6tu %ru %<st', `${START}.045999 /a b 512`],
  ['%ts.%.6tu %ru %<st', `${START}.45999 /a b 512`],
  ['%ts.%06tu %ru %<st', `${START}.000045 /a b 512`],
  ['%ts%03tu %ru %<st', `${START}045 /a b 512`],
  ['%ts%tu %ru %<st', `${START}45 /a b 512`],
  ['%ts%06.6tu %ru %<st', `${START}045000 /a b 512`],
  ['%tss%tums %ru %<stB', `${START}s45ms /a b 512B`],
  ['%ts.%tu %transport::>connection_id %ru %http::<st_bytes', `${START}.45 7 /a b 512_bytes`],
  ['%ts.%tu %{A}>h{b} %ru %<st %/{User-Agent}>h', `${START}.45 a{b} /a b 512 "x 1"`],
])('as in Squid: %s', async (logformat, line) => {
  const trace = await read([line], { logformat, strict: true });
  expect([trace.timeMs[0], ...column(trace, 'url'), trace.sizeBytes[0]]).toEqual([
    1000 * START + 45,
    '/a b',
    512,
  ]);
});

test('URLs that the format cuts short get a warning', async () => {
  const { input } = await read(['/abc'], { logformat: '%.4ru' });
  expect(input.warnings.join()).toContain('URLs are cut at 4 characters');
});

test.each(['%>rd', '%{Host}>h'])('%s tells the same path on two hosts apart', async (host) => {
  const trace = await read(['a.test /', 'b.test /'], { logformat: `${host} %rp` });
  expect(column(trace, 'url')).toEqual(['a.test/', 'b.test/']);
});

test('long runs of blanks do not make the search explode', async () => {
  const logformat = '%ru %a/%b %c/%d %e/%f %g/%h %i/%j %k/%l %<st';
  const fields = (gap) => ['/x', ...Array(6).fill('a/b')].join(gap);
  const lines = [`${fields(' ')} 5`, `${fields(' '.repeat(200))} no`];
  const { counts } = await read(lines, { logformat, maxMalformed: 1 });
  expect(counts).toMatchObject({ requests: 1, malformed: 1 });
});

test.each([
  ['%ts %>a', /has no %ru/],
  ['%ts %>a %<st', /has no %ru/],
  ['%ru%>a %ts', /nothing marks the end of %ru/],
  ['%{%H:%M}tl %ru', /needs a year, a month and a day/],
  ['%{%Q}tl %ru', /cannot read %Q/],
  ['%ru %tr%<st', /nothing marks the end of %tr/],
  ['%ru%byte{10}%<st', /%byte takes a number/],
  ['%ru %', /cannot read the field/],
])('%s is bad usage', async (logformat, message) => {
  const reading = read([native()], { logformat });
  await expect(reading).rejects.toThrow(message);
  await expect(reading).rejects.toThrow(UsageError);
});

test('a format that fits no line shows the first line', async () => {
  await expect(read([native()], { logformat: '%ts|%ru' })).rejects.toThrow(
    /first line is "1772532901.000/,
  );
});
