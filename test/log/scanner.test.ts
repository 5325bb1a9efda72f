import fc from 'fast-check';
import { expect, test } from 'vitest';
import { detect } from '../../src/log/detect.js';
import { LineReader } from '../../src/log/lines.js';
import { scanLines } from '../../src/log/scan/scan-lines.js';
import { awkward, chunkSizes, damaged, inChunks, latin1, recorder } from './damage.js';
import { text } from './logs.js';

const START_MS = Date.UTC(2026, 2, 3, 10, 59, 50);
const iso = (ms) => new Date(ms).toISOString();
function common(ms) {
  const [, day, month, year, clock] = new Date(ms).toUTCString().split(' ');
  return `${day}/${month}/${year}:${clock} +0100`;
}

/** The values of the i-th usual request. */
const usual = (i, ms = START_MS + 1237 * i) => ({
  ...{
    epoch: (ms / 1000).toFixed(3),
    iso: iso(ms),
    common: common(ms),
    clock: iso(ms).slice(11, 19),
  },
  ...{ elapsed: 20 + i, seconds: (0.02 + i / 7).toFixed(3), client: `10.0.0.${i % 3}`, user: '-' },
  ...{
    result: i % 2 ? 'TCP_MISS' : 'TCP_HIT',
    tag: i % 2 ? 'MISS' : 'HIT',
    hierarchy: 'HIER_DIRECT',
  },
  ...{ status: 200, size: 500 + i, method: 'GET', host: `www${i % 2}.example.org`, query: '-' },
  ...{ path: `/a/${i % 4}`, url: `http://example.org/${i % 4}`, agent: 'Mozilla/5.0 (X11, Linux)' },
});

const NUMBERS = [
  '0',
  '-',
  '',
  '-1',
  '007',
  '1.5',
  '1.234',
  '1,5',
  '1.',
  '1e3',
  'null',
  '1'.repeat(15),
  '9'.repeat(16),
];
const WORDS = [
  '',
  '-',
  'a b',
  'a,',
  ':',
  'a"b',
  'a""b',
  'a\\',
  'a\\"',
  '\xa0',
  ' a',
  'a ',
  'null',
  '[1]',
  '\\u0041',
];
const ODD = {
  epoch: [...NUMBERS, '20260303101500', '1772532901500', '1772532901.123456', '1772532901500000'],
  iso: [
    '2026-03-03T11:00:60.000Z',
    '2026-03-03T10:59:59Z',
    '2026-03-03T10:61:00.000Z',
    '2026-02-30T10:00:00.000Z',
    '03/04/2026 10:00:00',
  ],
  common: [
    '03/Mar/2026:10:59:60 +0100',
    '03/Mar/2026:10:59:59 -0100',
    '03/Mar/2026:10:59:59',
    '3/Mar/2026:10:59:59 +0100',
  ],
  clock: ['10:59:59.5', '24:00:00', '1:02:03'],
  elapsed: NUMBERS,
  seconds: [...NUMBERS, '0.1, 0.2', '0.1 : 0.2', '5ms'],
  client: [
    ...WORDS,
    '::1',
    '10.0.0.1:80',
    '10.0.1:80',
    '[::1]:80',
    '10.0.0.1, 10.0.0.2',
    'total',
    'url',
  ],
  user: [...WORDS, 'ann', 'A/b'],
  result: [
    'UDP_HIT',
    'TCP_MISS_ABORTED',
    'X',
    'tcp_hit',
    'TCP_REFRESH_UNMODIFIED',
    '',
    'TCP_HIT/200',
  ],
  tag: [...WORDS, 'EXPIRED', '1', 'true', 'UDP_HIT', 'Hit from cloudfront'],
  hierarchy: ['CD_SIBLING_HIT', 'NONE', '-', 'A1', '_A', ''],
  status: [...NUMBERS, '000', 304, 404, 1000, '200 OK'],
  size: NUMBERS,
  method: ['get', 'GETS', 'CONNECT', 'ICP_QUERY', '-', '', '12'],
  host: WORDS,
  query: [...WORDS, 'a=1', '?a=1', 'none', 'abcde', '?'],
  path: [...WORDS, '/?a', 'http://a/', '/\xff'],
  url: [...WORDS, '/', 'A/b', 'x?', '12', 'GET /a HTTP/1.1'],
  agent: [...WORDS, 'x [03/Mar/2026:10:59:59 +0100] ', 'a\nb'],
};

const combined = (r) =>
  `${r.client} - ${r.user} [${r.common}] "${r.method} ${r.path} HTTP/1.1" ${r.status} ${r.size} "-" "${r.agent}"`;
const quoted = (cells) => cells.map((cell) => `"${cell}"`).join();

/** Each is a line, and then any header or format string. */
const FORMS = {
  native: [
    (r) =>
      `${r.epoch} ${String(r.elapsed).padStart(6)} ${r.client} ${r.result}/${r.status} ${r.size} ${r.method} ${r.url} ${r.user} ${r.hierarchy}/- text/html`,
  ],
  common: [(r) => combined(r).replace(/ "-" [^]*/, '')],
  combined: [combined],
  'combined with a forwarder': [(r) => `${combined(r)} "10.9.8.7"`],
  'combined with tags': [(r) => `${combined(r)} TCP_${r.tag}:${r.hierarchy}`],
  inferred: [(r) => `${combined(r)} host=${r.host} rt=${r.seconds} cache=${r.tag}`],
  'a Squid format': [
    (r) =>
      `${r.epoch} ${String(r.elapsed).padStart(6)} ${r.client} ${r.result}/${r.status} ${r.size} ${r.method} ${r.url} ${r.user} ${r.hierarchy}/- "${r.agent}"`,
    { logformat: '%ts.%03tu %6tr %>a %Ss/%03>Hs %<st %rm %ru %[un %Sh/%<a "%{User-Agent}>h"' },
  ],
  'a Squid format with a date': [
    (r) =>
      `${r.common} ${r.client} "${r.method} ${r.url} HTTP/1.1" ${r.status} ${r.size} ${r.result}:${r.hierarchy}`,
    { logformat: '%tl %>a "%rm %ru HTTP/%rv" %>Hs %<st %Ss:%Sh' },
  ],
  'a Squid format with commas': [
    (r) => [`2026-03-03 ${r.clock}`, r.elapsed, r.client, r.size, r.url, r.status].join(),
    { logformat: '%{%Y-%m-%d %H:%M:%S}tg,%tr,%>a,%<st,%ru,%>Hs' },
  ],
  'a Squid format with seconds first': [
    (r) => `[2026-03-03 ${r.clock.split(':').reverse().join(':')}] ${r.url} ${r.size}`,
    { logformat: '[%{%Y-%m-%d %S:%M:%H}tg] %ru %<st' },
  ],
  'an nginx format': [
    (r) =>
      `${r.client} [${r.iso}] ${r.host} "${r.method} ${r.path} HTTP/2.0" ${r.status} ${r.size} ${r.seconds} ${r.tag} "${r.agent}"`,
    {
      logformat:
        '$remote_addr [$time_iso8601] $host "$request" $status $body_bytes_sent $request_time $upstream_cache_status "$http_user_agent"',
    },
  ],
  'an nginx format with tabs': [
    (r) => [r.epoch, r.client, r.method, r.path, r.query, r.status, r.agent, r.size].join('\t'),
    {
      logformat:
        '$msec\t$remote_addr\t$request_method\t$uri\t$args\t$status\t$http_user_agent\t$bytes_sent',
    },
  ],
  'an Apache format': [
    (r) =>
      `${r.client} [${r.common}] ${r.method} ${r.host}${r.path}${r.query === '-' ? '' : r.query} ${r.status} ${r.size} ${r.elapsed}`,
    { logformat: '%h %t %m %v%U%q %>s %b %D' },
  ],
  CSV: [
    (r) =>
      [
        r.client,
        r.epoch,
        r.elapsed,
        r.result,
        r.status,
        r.size,
        r.method,
        r.url,
        `"${r.agent}"`,
      ].join(),
    { header: 'client,time,elapsed_ms,result,status,size,method,url,agent' },
  ],
  'CSV in quotes': [
    (r) =>
      quoted([
        r.iso,
        r.client,
        `${r.result}/${r.status}`,
        r.size,
        `${r.method} ${r.path} HTTP/1.1`,
        r.host,
        r.seconds,
      ]),
    { header: quoted('time client result size request vhost request_time'.split(' ')) },
  ],
  'CSV with semicolons': [
    (r) => [r.url, r.size, r.tag, r.user, r.hierarchy].join(';'),
    { header: 'url;size;cache_status;user;hierarchy' },
  ],
  W3C: [
    (r) => ['2026-03-03', r.clock, r.client, r.method, r.path, r.query, r.status, r.size].join(' '),
    { header: '#Fields: date time c-ip cs-method cs-uri-stem cs-uri-query sc-status sc-bytes' },
  ],
  TSV: [(r) => [r.epoch, r.user, r.url, r.size].join('\t'), { header: 'time\tuser\turl\tsize' }],
  JSON: [
    (r) =>
      `{"ts":${r.epoch},"client":"${r.client}","url":"${r.url}","size":${r.size},"status":${r.status},"agent":"${r.agent}","ok":true,"request_time":${r.seconds}}`,
  ],
  'nested JSON': [
    (r) =>
      `{"time": "${r.iso}", "request": {"method": "${r.method}", "host": "${r.host}", "uri": "${r.path}", "headers": {"Agent": ["${r.agent}"]}}, "size": "${r.size}", "cache_status": "${r.tag}", "id2": ${r.elapsed}}`,
  ],
  'JSON with numbers for URLs': [(r) => `{"id":${r.elapsed},"size":${r.size}}`],
  webcachesim: [(r) => `${r.epoch} ${r.elapsed} ${r.size}`],
};

const values = fc
  .tuple(
    fc.nat(20),
    fc.array(
      fc.constantFrom(
        ...Object.entries(ODD).flatMap(([key, odd]) => odd.map((value) => ({ [key]: value }))),
      ),
      { maxLength: 4 },
    ),
  )
  .map(([i, odd]) => Object.assign(usual(i), ...odd));

/** What a fresh parser makes of the content, and how many lines it parsed itself. */
async function outcome(head, options, read) {
  const { parser } = await detect('log', latin1(head), options);
  const sink = recorder();
  let parsed = 0;
  const counted = { ...parser, parse: (...all) => (parsed++, parser.parse(...all)) };
  const reader = new LineReader(counted, sink);
  const error = await read(reader, parser).catch(({ message }) => message);
  return { parsed, seen: [sink.events, [...reader.caveats], error, reader.line] };
}

const scanning = (content, sizes) => (reader, parser) =>
  scanLines(inChunks(latin1(content), sizes), parser.scanPlan(), reader);

const sampleOf = (line, header) =>
  text([header ?? [], Array.from({ length: 20 }, (_, i) => line(usual(i % 15)))].flat());

test.each(Object.entries(FORMS))(
  'the byte scanner takes the usual lines of %s',
  async (_, [line, { header, ...options } = {}]) => {
    const head = sampleOf(line, header);
    const { parsed, seen } = await outcome(head, options, scanning(head, [Infinity]));
    expect(seen[0].filter(Array.isArray)).toHaveLength(20);
    expect(parsed).toBeLessThanOrEqual(header ? 1 : 0);
  },
);

test.each(Object.entries(FORMS))(
  'the byte scanner equals the parser of %s',
  async (_, [line, { header = '', ...options } = {}]) => {
    const head = sampleOf(line, header || undefined);
    const unit = fc.oneof(awkward, fc.constantFrom(' : ', ', ', '"', '""'));
    const some = fc.oneof(
      { weight: 20, arbitrary: values.map(line) },
      { weight: 10, arbitrary: damaged(line(usual(3)), unit, 2) },
      fc.constantFrom(
        header,
        header
          .split(/([,;\t])/)
          .reverse()
          .join(''),
        `${line(usual(1))}\r`,
        line(usual(1)).repeat(2),
      ),
    );
    // After a line that it leaves, the scanner must get its turn again.
    const lines = fc.array(fc.tuple(some, fc.constantFrom(0, 1, 20)), { minLength: 10 });
    await fc.assert(
      fc.asyncProperty(lines, chunkSizes, async (parts, sizes) => {
        const content =
          head + text(parts.flatMap(([odd, more]) => [odd, ...Array(more).fill(line(usual(2)))]));
        const fast = await outcome(
          head,
          options,
          scanning(
            content,
            sizes.map((size) => size ** 2),
          ),
        );
        const slow = await outcome(head, options, (reader) =>
          reader.readBatch(content.split('\n').slice(0, -1), true),
        );
        expect(fast.seen).toEqual(slow.seen);
      }),
      { numRuns: Math.ceil(fc.readConfigureGlobal().numRuns / 5) },
    );
  },
);
