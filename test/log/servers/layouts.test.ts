import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { RESULTS, tagResult } from '../../../src/log/results.js';
import { readTrace } from '../../../src/trace/reading/read-trace.js';
import { outputOf } from '../../helpers/commands.js';
import { scratch } from '../../helpers/files.js';
import { column, read, spelledOut, START, text, warningsOf } from '../logs.js';
import { AGENT, ASKED, combined, expected, hitsIn } from './requests.js';

const haproxy = (r, captures, request = r.request) =>
  `${r.client}:4000 [03/Mar/2026:10:15:0${1 + r.at}.000] web~ app/${r.hit ? '<CACHE>' : 's1'} ` +
  `0/0/-1/1/+${r.ms} 200 +${r.size} - - ---- 3/3/0/0/+1 0/0 ${captures} "${request}"`;

test.each([
  ['haproxy', (r) => haproxy(r, `{${r.host}}`)],
  ['haproxy', (r) => haproxy(r, `{${AGENT}||${r.host}} {text/html|5}`)],
  [
    'haproxy',
    (r) => haproxy(r, `{${r.host}}`, r.hit ? `GET https://${r.host}${r.path} HTTP/2.0` : r.request),
  ],
  [
    'envoy',
    (r) =>
      `[${r.iso}] "${r.request}" 200 - via_upstream - "-" 0 ${r.size} ${r.ms} - "-" "a "b"c" "id" "${r.host}" ` +
      `"10.9.0.1:80" outbound|80||a 10.9.0.2:1 10.9.0.3:80 ${r.at % 4 === 1 ? `[${r.client}]` : r.client}:${4000 + r.at} - default`,
  ],
  [
    'inferred',
    (r) =>
      `${combined(r)} 412 ${r.seconds} [web-80] [] 10.9.0.1:80, 10.9.0.2:80 0, ${r.size} 0.000, 0.001 502, 200 ab12 ${r.host}`,
  ],
  [
    'jsonl',
    (r) =>
      JSON.stringify({
        ClientRequestHost: r.host,
        ClientRequestURI: r.path,
        ClientIP: r.client,
        EdgeResponseBytes: r.size,
        EdgeStartTimestamp: START + r.at,
        EdgeEndTimestamp: START + r.at + 1,
        EdgeTimeToFirstByteMs: r.ms,
      }),
  ],
  [
    'jsonl',
    (r) =>
      JSON.stringify({
        time: r.iso,
        remote_addr: r.client,
        authority: r.host,
        uri: r.path,
        size: r.size,
        upstream_response_time: r.hit ? '-' : `0.001, ${(r.seconds - 0.001).toFixed(3)}`,
      }),
  ],
])('a variant of %s (%#)', async (format, line) => {
  const trace = await read(ASKED.map(line), { strict: true });
  expect(trace.input.files[0].format).toBe(format);
  const bare = spelledOut(trace).map((r) => ({ ...r, client: r.client.replace(/^\[|\]$/g, '') }));
  expect(bare).toEqual(expected());
  expect(trace.input.warnings).toEqual([]);
});

test.each([
  ['miss', 'MISS,miss,Miss,MISS-CLUSTER,TCP_NC_MISS,Miss from cloudfront'],
  ['memoryHit', 'HIT,hit,HIT-CLUSTER,REMOTE_HIT,OriginShieldHit'],
  ['unmodified', 'REVALIDATED,RefreshHit'],
  ['modified', 'EXPIRED'],
  ['stale', 'STALE,UPDATING,HIT-STALE'],
  ['pass', 'BYPASS,pass,pipe,synth,HITPASS,HIT-SYNTH,dynamic,PRIVATE_NOSTORE'],
])('the tags for %s', (result, tags) => {
  for (const tag of tags.split(',')) expect(tagResult(tag), tag).toBe(RESULTS[result]);
});

test.each([
  ['site', (r) => r.host, 'host=site'],
  ['wait_time', (r) => r.ms, 'elapsed=wait_time:UNIT'],
  ['edge', (r) => r.tag, 'result=edge'],
])('an unread key %s is warned of', async (key, value, option) => {
  const lines = ASKED.map((r) => JSON.stringify({ path: r.path, [key]: value(r) }));
  expect(warningsOf(await read(lines))).toContain(`--columns "${option}"`);
  expect(warningsOf(await read(lines, { columns: option.replace('UNIT', 'ms') }))).not.toContain(
    key,
  );
});

test.each([
  [(r) => ({ url: r.path, duration: r.ms * 1e6 })],
  [(r) => ({ logger: 'http.log.access', request: { uri: r.path }, duration: r.ms })],
])('a unit that is in doubt is warned of (%#)', async (record) => {
  const trace = await read(ASKED.map((r) => JSON.stringify(record(r))));
  expect(warningsOf(trace)).toMatch(/read as milliseconds.*elapsed=duration:UNIT/);
});

test('a key that is true or false may be the tag', async () => {
  expect(
    hitsIn(await read(ASKED.map((r) => JSON.stringify({ url: r.path, cache_hit: r.hit })))),
  ).toBe(6);
});

const zerosThen = (count, key, last, more = '') => [
  ...Array(count).fill(`{"url":"/a",${more}"${key}":0.000}`),
  `{"url":"/b",${more}"${key}":${last}}`,
];

test.each([
  [420, 'duration', '0.650', ''],
  [12_000, 'duration', '650', ''],
  [12_000, 'request_time', '"0.650"', '"body_bytes_sent":5,'],
])('after %i zeros, a %s of %s is 650 ms', async (count, key, last, more) => {
  expect(column(await read(zerosThen(count, key, last, more)), 'elapsed').at(-1)).toBe(650);
});

test('zeros throughout the sample leave the unit to be asked', async () => {
  const lines = zerosThen(12_000, 'duration', '0.650');
  await expect(read(lines)).rejects.toThrow(/:12001: .*--columns "elapsed=duration:s"/);
});

test('a key that the sample lacks is read if its product leaves it out, and else warned of', async () => {
  const after = (line, key) => [...Array(500).fill(`{${line}}`), `{${line},"${key}":"v=2"}`];
  const akamai = await read(after('"reqHost":"a.test","reqPath":"x"', 'queryStr'));
  expect(column(akamai, 'url').slice(-2)).toEqual(['a.test/x', 'a.test/x?v=2']);
  expect(warningsOf(await read(after('"path":"/x"', 'args')))).toMatch(
    /:501: .*"args" is not read/,
  );
});

test('--columns joins columns into the URL, and keeps different ones apart', async () => {
  const lines = ['a,b,c,d', 'https,a.test,/x,q=1', 'http,a.test,x,-', '1,23,,', '12,3,,'];
  const urls = ['https://a.test/x?q=1', 'http://a.test/x', '1/23', '12/3'];
  expect(column(await read(lines, { columns: 'url=a+b+c+d' }), 'url')).toEqual(urls);
  expect(column(await read(lines.slice(1), { columns: 'url=1+2+3+4' }), 'url')).toEqual(urls);
  await expect(read(lines, { columns: 'url=a+e' })).rejects.toThrow(/names "a\+e"/);
});

test('subfolders are read on request, and many files are summed up', async () => {
  const folder = join(scratch, 'by-day');
  for (let day = 1; day <= 12; day++) {
    mkdirSync(join(folder, `${day}`), { recursive: true });
    const line = JSON.stringify({ ts: START + day, path: '/', site: 'www.a.test' });
    writeFileSync(join(folder, `${day}`, 'log'), text([line]));
  }
  await expect(readTrace(folder)).rejects.toThrow(/--recursive/);
  const { counts, input } = await readTrace(folder, { recursive: true });
  expect(counts.requests).toBe(12);
  expect(input.warnings.filter((each) => each.includes('site'))).toEqual([
    expect.stringContaining('11 more warnings like this'),
  ]);
  const output = await outputOf('inspect', folder, '--recursive');
  expect(output).toMatch(/^12 files, /);
  expect(output.match(/jsonl/g)).toHaveLength(1);
});
