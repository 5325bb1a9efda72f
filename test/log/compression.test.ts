import { spawnSync } from 'node:child_process';
import { chmodSync } from 'node:fs';
import { delimiter } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { coopcache, scratch, scratchFile } from '../helpers/files.js';
import { logFile, native, read, REQUESTS, requestsIn, spelledOut, text } from './logs.js';

const LINES = REQUESTS.map(native);
const LONG = text(
  Array.from({ length: 8000 }, (_, at) => native({ at, url: `http://a/${at ** 3}` })),
);

const { PATH } = process.env;
afterEach(() => void vi.unstubAllEnvs());

/** Puts a script before the program on the PATH, which runs `commands` and then the program. */
function wrap(program, commands) {
  const script = `#!/bin/sh\n${commands}\nPATH='${PATH}' exec ${program} "$@"\n`;
  chmodSync(scratchFile(program, script), 0o755);
  vi.stubEnv('PATH', scratch + delimiter + PATH);
}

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

  withProgram('is refused with garbage after its end', async () => {
    for (const garbage of ['x', text(LINES)]) {
      const bytes = Buffer.concat([compress(text(LINES)), Buffer.from(garbage)]);
      await expect(read(bytes)).rejects.toThrow(/cut short or corrupt/);
    }
  });

  withProgram('is read the same whatever the environment sets', async () => {
    const members = [LINES.slice(0, 2), LINES.slice(2)].map((lines) => compress(text(lines)));
    const whole = Buffer.concat(members);
    const other = logFile(compress(LONG));
    for (const [name, ...values] of [
      ['XZ_OPT', '-v', '--single-stream', '--format=lzma', '--no-such-flag'],
      ['XZ_DEFAULTS', '-vv', '--memlimit=1KiB'],
      ['BZIP2', '-v', '-q', other],
      ['BZIP', '-v', '-q'],
      ['ZSTD_CLEVEL', 'high'],
      ['ZSTD_NBTHREADS', 'many'],
      ['GZIP', '-v'],
    ]) {
      for (const value of values) {
        vi.stubEnv(name, value);
        expect(await requestsIn(whole), `${name}=${value}`).toEqual(REQUESTS);
        for (const bad of [whole.subarray(0, -1), Buffer.concat([whole, Buffer.from('garbage')])]) {
          await expect(read(bad), `${name}=${value}`).rejects.toThrow(/cut short or corrupt/);
        }
      }
      vi.unstubAllEnvs();
    }
  });

  if (program !== 'gzip') {
    withProgram('is not called corrupt for a warning, or when its program is killed', async () => {
      const bytes = compress(text(LINES));
      wrap(program, 'echo "warning: no such locale" >&2');
      expect(await requestsIn(bytes)).toEqual(REQUESTS);
      await expect(read(bytes.subarray(0, -1))).rejects.toThrow(/corrupt (?!.*locale)/);
      wrap(program, 'kill -KILL $$');
      await expect(read(bytes)).rejects.toThrow(`${program} was ended by SIGKILL`);
    });
  }

  withProgram('is read from standard input', () => {
    const { stdout } = coopcache(['inspect', '-', '--json'], { input: compress(LONG) });
    expect(JSON.parse(stdout).trace.requests).toBe(8000);
  });
});

describe.skipIf(!process.env.CI && spawnSync('zstd', ['-V']).error)('a long zstd window', () => {
  // From a pipe, zstd cannot shrink the window to the size of its input.
  const compress = (bits) => spawnSync('zstd', [`--long=${bits}`], { input: text(LINES) }).stdout;

  test.for([28, 30, 31])('of 2^%i bytes is read, unless the file is cut short', async (bits) => {
    const bytes = compress(bits);
    expect(await requestsIn(bytes)).toEqual(REQUESTS);
    await expect(read(bytes.subarray(0, -1))).rejects.toThrow(/corrupt.*zstd -dc --long=31 </);
  });

  test.runIf(process.platform === 'linux')('that does not fit in memory is named', async () => {
    const bytes = compress(30);
    wrap('zstd', 'ulimit -v 200000');
    await expect(read(bytes)).rejects.toThrow('zstd ran out of memory');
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
