import { describe, expect, test } from 'vitest';
import { native, read, REQUESTS, SAMPLES, spelledOut } from '../logs.js';

const STAMP = '2026-01-01T00:00:00.123456789Z';
const docker = (log, stream = 'stdout') => JSON.stringify({ log, stream, time: STAMP });

const WRAPPERS = {
  'json-file': (line) => docker(`${line}\n`),
  "a collector's JSON": (line) => docker(line),
  timestamps: (line) => `${STAMP} ${line}`,
  Compose: (line) => `proxy-1  | ${line}`,
  'Compose with a name and timestamps': (line) => `proxy | ${STAMP} ${line}`,
  'Compose in colour': (line) => `\x1b[36mproxy_1  |\x1b[0m ${line}`,
  kubectl: (line) => `[pod/proxy-0/proxy] ${line}`,
  CRI: (line) => `${STAMP} stdout F ${line}`,
  journald: (line) => JSON.stringify({ _PID: '1', MESSAGE: line }),
  "journald's bytes": (line) => JSON.stringify({ MESSAGE: [...Buffer.from(line)] }),
  'syslog with a facility': (line) => `Mar  3 10:00:08 gw squid 412 [local0.info] ${line}`,
  'syslog in json-file': (line) => docker(`<134>Mar  3 10:00:08 squid[1]: ${line}\n`),
};

const MESSAGES = [
  '2026/03/03 10:15:01 kid1| Accepting HTTP Socket connections at conn3 local=[::]:3128',
  '2026/03/03 10:15:01 [error] 7#7: *1 open() failed, request: "GET /x HTTP/1.1"',
  '/docker-entrypoint.sh: Configuration complete; ready for start up',
  '[NOTICE]   (1) : Loading success.',
  '{"level":"info","msg":"serving"}',
  'Something else has started',
];

describe.each(Object.entries(WRAPPERS))('%s', (_, wrap) => {
  test.each(SAMPLES)('around $format', async ({ lines, format, expected }) => {
    const trace = await read(lines.map(wrap), { strict: true });
    expect(spelledOut(trace)).toEqual(expected);
    expect(trace.input.files[0].format).toBe(format);
  });

  test("among a server's messages", async () => {
    const lines = REQUESTS.flatMap((request) => [native(request), ...MESSAGES]);
    const trace = await read(lines.map(wrap), { strict: true });
    expect(spelledOut(trace)).toEqual(REQUESTS);
    expect(trace.counts.skipped).toEqual({ 'server-message': 30 });
  });
});

test.each([
  ['CRI', (text, stream, last) => `${STAMP} ${stream} ${last ? 'F' : 'P'} ${text}`],
  ['json-file', (text, stream, last) => docker(text + (last ? '\n' : ''), stream)],
])('the pieces of a line in %s are joined, and a last one is not lost', async (_, piece) => {
  const lines = REQUESTS.map(native).flatMap((line) => [
    piece(line.slice(0, 20), 'stdout', false),
    piece(MESSAGES[0], 'stderr', true),
    piece(line.slice(20, 60), 'stdout', false),
    piece(line.slice(60), 'stdout', true),
  ]);
  const trace = await read([...lines, piece('1772532909.000 1', 'stdout', false)], {
    maxMalformed: 1,
  });
  expect(spelledOut(trace)).toEqual(REQUESTS);
  expect(trace.counts.malformed).toBe(1);
});

test('a table with bars is not taken for the output of Compose', async () => {
  const trace = await read(['client | url | size', 'pc | /a | 5', 'pc | /b | 6', 'mac | /a | 5']);
  expect(trace.counts.clients).toBe(2);
});
