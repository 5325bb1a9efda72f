import { expect, test } from 'vitest';
import { column, json, read, REQUESTS, requestsIn, START } from './logs.js';

test('nested keys, as Caddy writes them', async () => {
  const lines = REQUESTS.map(({ at, client, url, size, elapsed }) => {
    const request = { remote_ip: client, method: 'GET', uri: url, headers: { Accept: ['*/*'] } };
    return JSON.stringify({ ts: START + at, request, duration: elapsed / 1000, size, status: 200 });
  });
  expect(await requestsIn(lines)).toEqual(REQUESTS);
});

test('numbers in strings and a whole request line, as nginx writes them', async () => {
  const lines = REQUESTS.map(({ at, client, url, size, elapsed }) =>
    JSON.stringify({
      time_iso8601: `2026-03-03T10:15:0${1 + at}+00:00`,
      remote_addr: client,
      request: `GET ${url} HTTP/1.1`,
      status: '200',
      body_bytes_sent: String(size),
      request_time: (elapsed / 1000).toFixed(3),
    }),
  );
  expect(await requestsIn(lines)).toEqual(REQUESTS);
});

test('an array with an element on each line', async () => {
  expect(await requestsIn(`[\n${REQUESTS.map(json).join(',\n')}\n]\n`, { strict: true })).toEqual(
    REQUESTS,
  );
});

test.each([0, 2])('an array indented by %i is refused with the way out', async (indent) => {
  await expect(read(JSON.stringify(REQUESTS, null, indent))).rejects.toThrow(
    /one object on each line/,
  );
});

test('escaped and raw characters are the same URL', async () => {
  const trace = await read(['{"url":"/é"}', '{"url":"\\/\\u00e9"}', '{"url":"/\\xC3\\xA9"}']);
  expect(trace.counts).toMatchObject({ requests: 3, objects: 1 });
});

test('64-bit ids keep their digits', async () => {
  const ids = ['18446744073709551614', '18446744073709551615'];
  expect(column(await read(ids.map((id) => `{"id":${id}}`)), 'url')).toEqual(ids);
});

test("Squid's bare - and 000 are read, and text that looks like them is left alone", async () => {
  const lines = ['{"url":"/a","status":000,"size":-}', '{"url":":-,","status":200,"size":5}'];
  const trace = await read(lines, { strict: true });
  expect(column(trace, 'url')).toEqual([':-,']);
  expect(trace.counts.skipped).toEqual({ 'no-reply': 1 });
});

test('--columns maps unusual keys', async () => {
  const lines = ['{"a":{"b":"/x"},"n":5}'];
  await expect(read(lines)).rejects.toThrow(/"a.b", "n".*--columns/);
  expect(await requestsIn(lines, { columns: 'url=a.b,size=n' })).toMatchObject([
    { url: '/x', size: 5 },
  ]);
});
