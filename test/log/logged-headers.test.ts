import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { HEADERS_LOGFORMAT } from '../../src/log/formats/squid-headers.js';
import { CACHING_HEADERS, DIRECTIVES } from '../../src/trace/exchanges.js';
import { readTrace } from '../../src/trace/reading/read-trace.js';
import { fixture } from '../helpers/files.js';
import { logFile, native, read, START, warningsOf } from './logs.js';

const listed = ({ exchanges }) =>
  Object.fromEntries(
    Object.entries(exchanges.headers).map(([name, values]) => [name, [...values]]),
  );
const DEFINITIONS = readFileSync(fixture('squid/headers/logformat.conf'), 'utf8')
  .trim()
  .split('\n');
const LABELLED = readFileSync(fixture('squid/headers/coopcache.log'), 'utf8').trim().split('\n');

/** What the origin sent for the three requests of fixtures/squid/headers. */
const SENT = {
  directives: [DIRECTIVES.private | DIRECTIVES.mustRevalidate, DIRECTIVES.noCache, 0],
  maxAgeS: [30, NaN, NaN],
  expiresS: [START + 3600, 0, NaN],
  dateS: [START, START, START],
  lastModifiedS: [Date.UTC(2026, 0, 1) / 1000, NaN, NaN],
  ageS: [7, NaN, NaN],
  etag: [expect.toSatisfy((hash) => hash > 0), 0, 0],
  contentLength: [5, 5, 5],
  wholeLength: [NaN, 1000, NaN],
};

test('the line that users are told to log is the one that Squid ran, and needs no option', async () => {
  expect(DEFINITIONS[0]).toBe(HEADERS_LOGFORMAT);
  const trace = await read(LABELLED);
  expect(listed(trace)).toEqual(SENT);
  expect(trace.exchanges.loggedHeaders).toEqual(CACHING_HEADERS);
  expect(trace.input.warnings).toEqual([]);
});

test.each(DEFINITIONS.map((line) => [line.split(' ')[1], line]))(
  "Squid's log in the format %s",
  async (name, logformat) => {
    const trace = await readTrace(fixture(`squid/headers/${name}.log`), {
      logformat,
      strict: true,
    });
    const labelled = await read(LABELLED);
    expect(listed(trace)).toEqual(listed(labelled));
    expect(trace.timeMs).toEqual(labelled.timeMs);
    expect(trace.urls).toEqual(labelled.urls);
    expect([...trace.exchanges.loggedBytes]).toEqual([391, 289, 207]);
  },
);

test('log_mime_hdrs gives the headers of the reply, and not of the request', async () => {
  const real = await readTrace(fixture('squid/formats/mime-headers.log'));
  expect(listed(real).maxAgeS.slice(0, 2)).toEqual([86_400, 86_400]);
  expect(listed(real).contentLength.slice(0, 3)).toEqual([1000, 1000, 41_871]);
  const line = String.raw`${native()} [Host: a\r\nCache-Control: no-store\r\n] [HTTP/1.1 200 OK\r\ncache-control: no-cache="Set-Cookie"\r\nX-Age: 3\r\nCache-Control: max-age=9\r\n\r\n]`;
  expect(listed(await read([line]))).toMatchObject({
    directives: [DIRECTIVES.noCacheFields],
    maxAgeS: [9],
    ageS: [NaN],
  });
});

test('headers without labels are read only with --logformat, which a warning names', async () => {
  const lines = [`${native()} "public, max-age=60" "768" "-"`];
  const unread = await read(lines);
  expect(unread.exchanges.loggedHeaders).toEqual([]);
  expect(warningsOf(unread)).toMatch(/look like HTTP headers.*--logformat/);
  const logformat =
    '%ts.%03tu %6tr %>a %Ss/%03>Hs %<st %rm %ru %[un %Sh/%<a %mt "%{Cache-Control}<h" "%{Age}<h" "%{ETag}>h"';
  expect(listed(await read(lines, { logformat }))).toEqual({
    directives: [0],
    maxAgeS: [60],
    ageS: [768],
  });
  expect(warningsOf(await read([`${native({ url: '/?max-age=1' })} "curl/8"`]))).toBe('');
});

test.each(['"', '[', "'"])('spaces stay in a header under the mark %s', async (mark) => {
  const logformat = `%ru %${mark}{Cache-Control}<h %${mark}{Date}<h %<st %${mark}{Content-Range}<h`;
  const line = '/a no-store, max-age=5 Tue, 03 Mar 2026 10:15:01 GMT 100 bytes 0-1/9';
  expect(listed(await read([line], { logformat }))).toEqual({
    directives: [DIRECTIVES.noStore],
    maxAgeS: [5],
    dateS: [START],
    wholeLength: [9],
  });
});

test('a header that the format cuts short is not read', async () => {
  const trace = await read(['/a max-age=8'], { logformat: '%ru %.9{Cache-Control}<h' });
  expect(trace.exchanges.headers).toEqual({});
  expect(warningsOf(trace)).toContain('cut at 9 characters');
});

test('where the format changed within a file, headers are used only for the part that has them', async () => {
  const path = logFile([native(), ...LABELLED]);
  const whole = await readTrace(path);
  expect(whole.exchanges.headers).toEqual({});
  expect(warningsOf(whole)).toMatch(/only 3 of 4 requests.*--from/);
  expect(listed(await readTrace(path, { from: String(START + 1) }))).toEqual(SENT);
});

test('columns and keys are known by the names of headers', async () => {
  const expected = { directives: [0, 0], maxAgeS: [5, NaN], ageS: [NaN, 2] };
  const joined = [
    'url,size,Cache-Control,Age',
    '/a,1,"public, max-age=5",-',
    'url,size,Age,Cache-Control',
    '/b,1,2,',
  ];
  expect(listed(await read(joined))).toEqual(expected);
  const objects = [
    { url: '/a', sent_http_cache_control: 'max-age=5', http_cache_control: 'no-cache' },
    { url: '/b', response: { headers: { Age: 2 } } },
  ];
  expect(listed(await read(objects.map((each) => JSON.stringify(each))))).toEqual(expected);
});

test('a column called date is a header only if it holds HTTP dates beside a time', async () => {
  expect(listed(await read(['date,time,url', '2026-03-03,10:15:01,/a']))).toEqual({});
  const date = '"Tue, 03 Mar 2026 10:15:01 GMT"';
  expect(listed(await read(['date,url', `${date},/a`]))).toEqual({});
  expect(listed(await read(['ts,date,url', `${START + 9},${date},/a`]))).toEqual({
    dateS: [START],
  });
});
