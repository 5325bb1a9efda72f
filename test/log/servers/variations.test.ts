// Layouts that sites make of the usual ones, and that need no option.
import { expect, test } from 'vitest';
import { column, read, spelledOut, warningsOf } from '../logs.js';
import { ASKED, combined, expected, hitsIn } from './requests.js';

const json = (fields) => (r) => JSON.stringify({ time: r.iso, ...fields(r) });
const stem = (r) => r.path.split('?')[0];
const nginx = (r) => ({
  remote_addr: r.client,
  host: r.host,
  request_uri: r.path,
  body_bytes_sent: r.size,
  request_time: r.seconds,
  upstream_cache_status: r.tag,
});
const haproxy = (captures) => (r) =>
  `${r.client}:4418 [${r.date.slice(0, 20).replace(':11:', ':10:')}.000] web app/s1 0/0/0/0/${r.ms} ` +
  `200 ${r.size} - - ---- 3/3/0/0/0 0/0 ${captures(r)} "${r.request}"`;

const LAYOUTS = {
  'a bare host beside a server name': (r) =>
    `${combined(r)} "${r.host}" sn="a.test" rt=${r.seconds} cs=${r.tag}`,
  'a site beside a server': (r) => `${combined(r)} server=e1 vhost=${r.host} ${r.seconds} ${r.tag}`,
  'the whole URL': (r) => `${combined(r)} "https://${r.host}${r.path}" ${r.seconds} ${r.tag}`,
  '%T/%D': (r) => `${combined(r)} ${r.host} **${Math.floor(r.ms / 1000)}/${r.ms}000** ${r.tag}`,
  "both of Varnish's tags": (r) =>
    `${combined(r)} ${r.host} ${r.seconds} ${r.hit ? 'hit hit' : 'miss pass'}`,
  'a time after a known layout': (r) =>
    `[${r.date}] ${r.tag} 200 200 - GET https ${r.host} "${r.path}" [Client ${r.client}] ` +
    `[Length ${r.size}] [Gzip -] [Sent-to app] "curl" "-" rt=${r.seconds}`,
  "a tag in HAProxy's reply headers": haproxy((r) => `{${r.host}} {text/css|${r.tag}}`),
  "Istio's older line, with a tag": (r) =>
    `[${r.iso}] "${r.request}" 200 - "-" "-" 0 ${r.size} ${r.ms} - "-" "curl" "id" "${r.host}" ` +
    `"10.9.0.4:80" out 10.9.0.2:1 10.9.0.3:80 ${r.client} - default ${r.tag}`,
  LTSV: (r) =>
    `time:[${r.date}]\thost:${r.client}\treq:${r.request}\tstatus:200\tsize:${r.size}\t` +
    `reqtime:${r.seconds}\tcache:${r.tag}\tvhost:${r.host}`,
  logfmt: (r) =>
    `time=${r.iso} client=${r.client} uri="${r.path}" agent="a \\"b\\"" bytes=${r.size} ` +
    `host=${r.host} rt=${r.seconds} cs=${r.tag}`,
  '$uri beside $request_uri': json((r) => ({ uri: stem(r), ...nginx(r) })),
  '$uri beside $request': json((r) => ({
    ...nginx(r),
    request_uri: undefined,
    uri: stem(r),
    request: r.request,
  })),
  "the machine's name beside the site's": json((r) => ({
    ...nginx(r),
    host: 'e1.b.test',
    server_name: r.host,
  })),
  'nested keys': json((r) => ({ upstream: { status: 502, bytes: 1 }, nginx: nginx(r) })),
  'the Elastic Common Schema': json((r) => ({
    url: { domain: r.host, original: r.path },
    source: { ip: r.client },
    http: { request: { body: { bytes: 1 } }, response: { body: { bytes: r.size } } },
    event: { duration: r.ms * 1e6 },
    cache: { status: r.tag },
  })),
  "Fastly's microseconds": json((r) => ({
    ...{ client_ip: r.client, host: r.host, url: r.path, response_state: r.tag },
    ...{ response_body_size: r.size, time_elapsed: r.ms * 1000 },
  })),
  "Caddy's Cache-Status": (r) =>
    JSON.stringify({
      ...{ ts: r.iso, logger: 'http.log.access', size: r.size, duration: r.ms / 1000 },
      request: { client_ip: r.client, host: r.host, uri: r.path },
      resp_headers: { 'Cache-Status': [r.hit ? 'e1; hit; ttl=5' : 'e1; fwd=uri-miss; stored'] },
    }),
  "Docker Swarm's prefix": (r) => `web.1.x7@node1    | ${json(nginx)(r)}`,
};

test.each(Object.entries(LAYOUTS))('%s', async (_, line) => {
  const trace = await read(ASKED.map(line), { strict: true });
  expect(spelledOut(trace)).toEqual(expected());
  expect(hitsIn(trace)).toBe(6);
  expect(warningsOf(trace)).not.toContain('--columns');
});

test.each([
  (r) =>
    `[steam] ${r.client} / - - - [${r.date}] "GET /f?sig=${r.at} HTTP/1.1" 206 10 "-" "curl" ` +
    `"${r.tag}" "${r.host}" "bytes=${r.at % 2}0-${r.at % 2}9"`,
  json((r) => ({
    ...{ cache_identifier: 'steam', host: r.host, path: `/f?sig=${r.at}`, status: 206 },
    ...{ bytes_sent: 10, http_range: `bytes=${r.at % 2}0-${r.at % 2}9` },
  })),
])("lancache's key is the service, the path and the range (%#)", async (line) => {
  const urls = new Set(column(await read(ASKED.map(line)), 'url'));
  expect([...urls]).toEqual(['steam/f#bytes=00-09', 'steam/f#bytes=10-19']);
});

test("a request's length before the size is not taken for it", async () => {
  const line = (r) => combined(r).replace(' 200 ', ` 200 ${612 + r.at} `);
  const trace = await read(ASKED.map((r) => `${line(r)} ${r.host}`));
  expect(column(trace, 'size')).toEqual(ASKED.map((r) => r.size));
  expect(warningsOf(trace)).toContain('--columns size=7');
});

test('a host with its scheme is warned of', async () => {
  const trace = await read(ASKED.map((r) => `${combined(r)} https://${r.host}`));
  expect(warningsOf(trace)).toContain('--columns "host=10"');
});

test('a time that is 0 on hits is warned of, and the log is not said to have none', async () => {
  const lines = ASKED.map((r) => `${combined(r)} ${r.at === 0 ? 1234 : 0} ${r.host}`);
  const warnings = warningsOf(await read(lines));
  expect(warnings).toContain('elapsed=10:UNIT');
  expect(warnings).not.toContain('has no elapsed times');
});

test('the size with headers is not mistaken for a time', async () => {
  const trace = await read(ASKED.map((r) => `${combined(r)} ${r.size + 300 + r.at}`));
  expect(warningsOf(trace)).not.toContain('--columns');
});
