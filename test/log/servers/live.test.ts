// Real nginx and Varnish, on loopback, in front of an origin that this file starts.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer, get } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { findProgram } from '../../../scripts/validate/installed.js';
import { accepts, Server } from '../../../scripts/validate/server.js';
import { VARNISHNCSA_FORMAT } from '../../../src/log/templates/apache.js';
import { NGINX_COMBINED, NGINX_LOG_FORMAT } from '../../../src/log/templates/nginx.js';
import { CACHING_HEADERS, RESULTS } from '../../../src/trace/exchanges.js';
import { readTrace } from '../../../src/trace/reading/read-trace.js';
import { fromRoot } from '../../helpers/files.js';
import { column } from '../logs.js';

const HOST = '127.0.0.1';
const DELAY_MS = 50;
const MODIFIED = 'Tue, 03 Mar 2026 10:15:01 GMT';
const SIZES = { 'www.a.test': 1234, 'cdn.a.test': 5678 };
const SITES = [...Object.keys(SIZES), ...Object.keys(SIZES), ...Object.keys(SIZES)];

const withProgram = (name) => test.skipIf(!process.env.CI && findProgram(name) === undefined);

const origin = createServer(({ headers }, reply) => {
  const size = SIZES[headers.host];
  reply.writeHead(200, {
    ...{ 'Cache-Control': 'public, max-age=600', ETag: '"v1"', 'Last-Modified': MODIFIED },
    'Content-Length': size,
  });
  setTimeout(() => reply.end('x'.repeat(size)), DELAY_MS);
});
beforeAll(() => once(origin.listen(0, HOST), 'listening'));
afterAll(() => void origin.close());

/** The servers give up root, and must still reach their folder. */
function newFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'coopcache-live-'));
  chmodSync(folder, 0o755);
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

async function serve(program, args, socket) {
  const server = new Server(program, findProgram(program), args);
  onTestFinished(() => server.stop());
  await server.waitUntil('listen', () => accepts(socket));
  for (const host of SITES) {
    const headers = { host, 'user-agent': 'a "quoted" \\ agent; b' };
    const [reply] = await once(
      get({ socketPath: socket, path: '/a?b=1', headers, agent: false }),
      'response',
    );
    await once(reply.resume(), 'end');
  }
}

async function expectRead(path, logformat, logging, prefix) {
  const traces = [
    await readTrace(path, { strict: true }),
    await readTrace(path, { strict: true, logformat }),
  ];
  for (const trace of traces) {
    expect(column(trace, 'url')).toEqual(SITES.map((host) => `${prefix}${host}/a?b=1`));
    expect(column(trace, 'size')).toEqual(SITES.map((host) => SIZES[host]));
    expect([...trace.exchanges.result]).toEqual(
      SITES.map((_, i) => (i < 2 ? RESULTS.miss : RESULTS.memoryHit)),
    );
    for (const ms of trace.originTimeMs)
      expect(ms).toSatisfy(() => ms > DELAY_MS / 2 && ms < 500 * DELAY_MS);
    expect(Math.abs(trace.timeMs[0] - Date.now())).toBeLessThan(600_000);
    expect(trace.exchanges).toMatchObject({ ...logging, countsHeaders: false });
    expect(trace.input.warnings).toEqual([]);
  }
  return traces;
}

function expectHeaders({ exchanges: { loggedHeaders, headers } }) {
  expect(loggedHeaders).toEqual(CACHING_HEADERS);
  expect([...headers.maxAgeS]).toEqual(SITES.map(() => 600));
  expect([...headers.lastModifiedS]).toEqual(SITES.map(() => Date.parse(MODIFIED) / 1000));
  expect([...headers.contentLength]).toEqual(SITES.map((host) => SIZES[host]));
  expect(headers.dateS.every(Number.isFinite) && headers.etag.every(Boolean)).toBe(true);
}

const lineCount = (text) => text.split('\n').length - 1;

withProgram('nginx')("nginx's logs, with and without their formats", async () => {
  const folder = newFolder();
  const at = (name) => join(folder, name);
  const usual = `log_format usual '${NGINX_COMBINED} '\n '$upstream_response_time $host $upstream_cache_status $request_time';`;
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'];
  writeFileSync(
    at('nginx.conf'),
    `daemon off; pid ${at('pid')}; error_log ${at('error.log')}; events {}
    http {
      ${temporary.map((name) => `${name}_temp_path ${at(name)};`).join(' ')}
      ${usual} ${NGINX_LOG_FORMAT}
      access_log ${at('usual.log')} usual; access_log ${at('headers.log')} coopcache;
      proxy_cache_path ${at('cache')} keys_zone=main:1m;
      server {
        listen unix:${at('socket')};
        location / {
          proxy_pass http://${HOST}:${origin.address().port};
          proxy_set_header Host $host; proxy_cache main; proxy_cache_key $host$request_uri;
        }
      }
    }`,
  );
  await serve('nginx', ['-p', folder, '-c', at('nginx.conf')], at('socket'));
  await vi.waitFor(
    () => expect(lineCount(readFileSync(at('headers.log'), 'utf8'))).toBe(6),
    30_000,
  );
  const logging = { writer: 'nginx', timeIs: 'end' };
  await expectRead(at('usual.log'), usual, logging, '');
  (await expectRead(at('headers.log'), NGINX_LOG_FORMAT, logging, '')).forEach(expectHeaders);
});

withProgram('varnishd')("varnishncsa's logs, with and without their formats", async () => {
  const folder = newFolder();
  const at = (name) => join(folder, name);
  const args = ['-F', '-j', 'none', '-n', at('state'), '-T', 'none', '-s', 'malloc,8m', '-l', '2m'];
  const places = ['-a', at('socket'), '-b', `${HOST}:${origin.address().port}`];
  await serve('varnishd', [...args, ...places], at('socket'));
  const record = (name, format) =>
    vi.waitFor(() => {
      const log = execFileSync(
        findProgram('varnishncsa'),
        ['-n', at('state'), '-d', '-F', format],
        {
          encoding: 'utf8',
        },
      );
      expect(lineCount(log)).toBe(6);
      writeFileSync(at(name), log);
      return at(name);
    }, 30_000);
  const usual = '%h %l %u %t "%r" %s %b "%{Referer}i" "%{User-agent}i" %{Varnish:hitmiss}x %D';
  const logging = { writer: 'varnish', timeIs: 'start' };
  await expectRead(await record('usual.log', usual), usual, logging, 'http://');
  const log = await record('headers.log', VARNISHNCSA_FORMAT);
  (await expectRead(log, VARNISHNCSA_FORMAT, logging, 'http://')).forEach(expectHeaders);
});

test('the manual gives the formats that are tested here', () => {
  const manual = readFileSync(fromRoot('docs/logs.md'), 'utf8');
  expect(manual).toContain(NGINX_LOG_FORMAT);
  expect(manual).toContain(VARNISHNCSA_FORMAT);
});
