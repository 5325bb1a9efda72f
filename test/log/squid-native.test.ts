import { expect, test } from 'vitest';
import { column, native, read, REQUESTS, requestsIn, spelledOut, START } from './logs.js';

test.each([
  ['a quoted User-Agent', (r) => `${native(r)} "Mozilla/5.0 (X11; Linux) A/1"`],
  ['MIME headers', (r) => `${native(r)} [Host: a\\r\\nAccept: */*\\r\\n] [HTTP/1.1 200 OK\\r\\n]`],
  ['whole seconds', (r) => native({ ...r, time: START + r.at })],
  ['milliseconds since 1970', (r) => native({ ...r, time: 1000 * (START + r.at) })],
  ['a decimal comma', (r) => native({ ...r, time: `${START + r.at},000` })],
  ['an ISO time', (r) => native({ ...r, time: `2026-03-03T10:15:0${1 + r.at}Z` })],
  ['a local time', (r) => native({ ...r, time: `[03/Mar/2026:05:15:0${1 + r.at} -0500]` })],
  ['an unknown result tag', (r) => native({ ...r, result: 'TCP_CF_NEW2_THING' })],
  ['an unknown hierarchy code', (r) => native({ ...r, hierarchy: 'TIMEOUT_NEW_PARENT/p.test' })],
  ['an odd content type', (r) => native({ ...r, type: 'x/y; charset="a b"' })],
  ['no content type', (r) => native({ ...r, type: '' })],
  ['an empty peer', (r) => native({ ...r, hierarchy: 'HIER_NONE/' })],
  ['a - peer', (r) => native({ ...r, hierarchy: 'NONE/-' })],
])('%s changes nothing', async (_, write) => {
  expect(await requestsIn(REQUESTS.map(write), { strict: true })).toEqual(REQUESTS);
});

test("Traffic Server's log is named, and its eleventh field ignored", async () => {
  const lines = REQUESTS.map((r) => `${native({ ...r, hierarchy: 'DIRECT/a.test' })} -`);
  const trace = await read([...lines, `${native({ result: 'ERR_CONNECT_FAIL', status: 502 })} -`]);
  expect(trace.input.files[0].format).toBe('traffic-server');
  expect(spelledOut(trace)).toEqual(REQUESTS);
});

test('clients may be host names or IPv6 addresses', async () => {
  const clients = ['pc-7.lab.test', '::1', '2001:db8::7', 'fe80::'];
  expect(column(await read(clients.map((client) => native({ client }))), 'client')).toEqual(
    clients,
  );
});

test.each([
  ['http://a.test/x', 'john smith'],
  ['http://a.test/my file.pdf', 'alice'],
  ['http://a.test/my docs/a b.pdf', 'john smith'],
  ['http://a.test/x', 'CORP/john'],
])('the URL %s is told from the user %s', async (url, user) => {
  expect(await requestsIn([native({ url, user })], { user: 'login' })).toMatchObject([
    { url, client: user },
  ]);
});

test('URLs that differ in their spaces stay apart', async () => {
  const urls = ['http://a.test/a b', 'http://a.test/a  b', 'http://a.test/a c', 'http://a.test/a'];
  expect(column(await read(urls.map((url) => native({ url }))), 'url')).toEqual(urls);
});

test('a size may pass 4 GiB', async () => {
  expect(await requestsIn([native({ size: 2 ** 33 + 1 })])).toMatchObject([{ size: 2 ** 33 + 1 }]);
});
