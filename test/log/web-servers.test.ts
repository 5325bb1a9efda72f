import { expect, test } from 'vitest';
import { column, common, read, REQUESTS, requestsIn, spelledOut, UNTIMED } from './logs.js';

test.each([
  ['Apache common', 'common', ''],
  ['Apache combined', 'combined', ' "http://r.test/" "Mozilla/5.0 \\"x\\" [en]"'],
  ["nginx's packaged format", 'combined', ' "-" "curl/8.5.0" "203.0.113.9, 10.0.0.1"'],
  ['Squid combined', 'combined', ' "-" "a "quoted" agent" TCP_MISS:HIER_DIRECT'],
])('%s', async (_, format, ending) => {
  const trace = await read(
    REQUESTS.map((request) => common(request) + ending),
    { strict: true },
  );
  expect(trace.input.files[0].format).toBe(format);
  expect(spelledOut(trace)).toEqual(UNTIMED);
});

const line = (request, reply = '200 5', who = '10.0.0.1 - -') =>
  `${who} [03/Mar/2026:10:15:01 +0000] "${request}" ${reply}`;

test('the same path on two virtual hosts is two objects', async () => {
  const lines = ['a', 'b'].map((host) =>
    line('GET / HTTP/1.1', '200 5', `${host}.test:80 ::1 - -`),
  );
  expect(await requestsIn(lines)).toMatchObject([
    { url: 'a.test:80/', client: '::1' },
    { url: 'b.test:80/', client: '::1' },
  ]);
});

test('a request may lack a version, or hold spaces and quotes', async () => {
  const lines = ['GET /old', 'GET /a b HTTP/1.0', 'GET /q"x HTTP/2.0'].map((r) => line(r));
  expect(column(await read(lines), 'url')).toEqual(['/old', '/a b', '/q"x']);
});

test('a 304 without a size takes the size of its object', async () => {
  const lines = [line('GET / HTTP/1.1', '304 -'), line('GET / HTTP/1.1', '200 77')];
  expect(column(await read(lines), 'size')).toEqual([77, 77]);
});

test('requests that never arrived are skipped, not malformed', async () => {
  const odd = [line('-', '408 -'), line('', '400 0'), line('\\x16\\x03\\x01', '400 157')];
  const { counts } = await read([line('GET / HTTP/1.1'), ...odd], { strict: true });
  expect(counts.skipped).toEqual({ method: 3 });
});

test('a user name may hold spaces', async () => {
  const lines = [line('GET / HTTP/1.1', '200 5', 'pc.test - john smith')];
  expect(column(await read(lines, { user: 'login' }), 'client')).toEqual(['john smith']);
});
