import { spawnSync } from 'node:child_process';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { coopcache } from '../helpers/files.js';
import { logFile, native, read, REQUESTS, requestsIn, spelledOut, text } from './logs.js';

const LINES = REQUESTS.map(native);
const LONG = text(
  Array.from({ length: 8000 }, (_, at) => native({ at, url: `http://a/${at ** 3}` })),
);

describe.each(['gzip', 'zstd', 'xz', 'bzip2'])('%s', (program) => {
  const compress = (input) =>
    program === 'gzip' ? gzipSync(input) : spawnSync(program, ['-c'], { input }).stdout;
  const withProgram = test.skipIf(!process.env.CI && !compress('x'));

  withProgram('is known by content', async () => {
    const trace = await read(compress(text(LINES)));
    expect(spelledOut(trace)).toEqual(REQUESTS);
    expect(trace.input.files[0].wrappers).toEqual([program]);
  });

  withProgram('may have several members', async () => {
    const members = [LINES.slice(0, 2), LINES.slice(2)].map((lines) => compress(text(lines)));
    expect(await requestsIn(Buffer.concat(members))).toEqual(REQUESTS);
  });

  withProgram('is refused when cut short', async () => {
    const whole = compress(LONG);
    for (const length of [20, whole.length >> 1, whole.length - 1]) {
      await expect(read(whole.subarray(0, length))).rejects.toThrow(/cut short or corrupt/);
    }
  });

  withProgram('is refused when corrupt', async () => {
    const bytes = compress(LONG);
    bytes[bytes.length >> 1] ^= 0x55;
    await expect(read(bytes)).rejects.toThrow(/cut short or corrupt/);
  });

  withProgram('is read from standard input', () => {
    const { stdout } = coopcache(['inspect', '-', '--json'], { input: compress(LONG) });
    expect(JSON.parse(stdout).trace.requests).toBe(8000);
  });
});

test('wrappers stack', async () => {
  const lines = LINES.map((line) => `Mar  3 10:15:01 gw (squid-1): ${line}`);
  const trace = await read(gzipSync(Buffer.from(`\ufeff${text(lines)}`, 'utf16le')));
  expect(spelledOut(trace)).toEqual(REQUESTS);
  expect(trace.input.files[0].wrappers).toEqual(['gzip', 'UTF-16LE', 'syslog']);
});

test('zeros may pad gzip, but what follows them is not lost in silence', async () => {
  const member = gzipSync(text(LINES));
  const padded = Buffer.concat([member, Buffer.alloc(512)]);
  expect(await requestsIn(padded)).toEqual(REQUESTS);
  await expect(read(Buffer.concat([padded, member]))).rejects.toThrow(/data after the end/);
  await expect(read(Buffer.concat([member, Buffer.from(text(LINES))]))).rejects.toThrow(/corrupt/);
});

test('a missing program is named', () => {
  const path = logFile(Buffer.from('28b52ffd00000000', 'hex'));
  const { status, stderr } = coopcache(['inspect', path], { env: { PATH: '/nowhere' } });
  expect(stderr).toMatch(/no zstd program on the PATH/);
  expect(status).toBe(1);
});
