// Compression is known by content. zstd, xz and bzip2 go through their own programs, which stream,
// verify checksums and run on another core; Node 20 has none of the three built in.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { DataError, errorCode, errorMessage } from '../../support/errors.js';
import { printable } from '../../support/text.js';
import { type ByteStream, peek } from '../chunks.js';

const MAGIC: [string, RegExp][] = [
  ['gzip', /^1f8b08/],
  // pzstd opens with a skippable frame.
  ['zstd', /^(?:28b52ffd|502a4d1804000000)/],
  ['xz', /^fd377a585a00/],
  ['bzip2', /^425a683[1-9](?:314159265359|177245385090)/],
];

/** Unless told, zstd refuses a window above 128 MB. It allocates only what a file asks for. */
const ZSTD_WINDOW = `--long=${['arm', 'ia32'].includes(process.arch) ? 30 : 31}`;
/** The variables from which the programs take options, and even names of files to decode. */
const SETTINGS = /^(?:XZ_|ZSTD_|BZIP2?$)/i;

const flagsOf = (program: string): string[] =>
  program === 'zstd' ? ['-dc', ZSTD_WINDOW] : ['-dc'];

/** The locale is fixed because the programs' messages are matched. */
function environment(): NodeJS.ProcessEnv {
  const kept = Object.entries(process.env).filter(([name]) => !SETTINGS.test(name));
  return { ...Object.fromEntries(kept), LC_ALL: 'C' };
}

export interface Decompressed {
  compression?: string;
  bytes: ByteStream;
}

export async function decompress(
  path: string,
  stream: ByteStream,
  signal: AbortSignal,
): Promise<Decompressed> {
  const [head, bytes] = await peek(stream, 10);
  const compression = MAGIC.find(([, magic]) => magic.test(head.toString('hex')))?.[0];
  if (compression === undefined) return { bytes };
  if (compression === 'gzip') return { compression, bytes: gunzip(path, bytes) };
  return { compression, bytes: throughProgram(path, compression, bytes, signal) };
}

function damaged(path: string, compression: string, detail: string): DataError {
  const command = [compression, ...flagsOf(compression)].join(' ');
  return new DataError(
    `${path} is cut short or corrupt (${compression}: ${printable(detail)}). Copy it again, or ` +
      `read what is left of it with: ${command} < FILE | coopcache inspect -`,
  );
}

async function* gunzip(path: string, stream: ByteStream): ByteStream {
  const inflater = createGunzip({ chunkSize: 2 ** 20 });
  let offered = 0;
  let lastNonZero = 0;
  // Node's gunzip stops without a word at a zero byte between members. Padding is harmless, but
  // anything after it would be lost, so the feeder reads on to the end to see.
  const feeding = (async () => {
    const ended = new Promise((resolve) => inflater.once('close', resolve));
    for await (const chunk of stream) {
      const last = chunk.findLastIndex((byte) => byte !== 0);
      if (last >= 0) lastNonZero = offered + last + 1;
      offered += chunk.length;
      if (inflater.destroyed && !inflater.readableEnded) return;
      if (inflater.destroyed) continue;
      await Promise.race([new Promise((resolve) => inflater.write(chunk, resolve)), ended]);
    }
    inflater.end();
  })();
  feeding.catch((error: Error) => inflater.destroy(error));
  try {
    yield* inflater;
    await feeding;
  } catch (error) {
    throw errorCode(error)?.startsWith('Z_') ? damaged(path, 'gzip', errorMessage(error)) : error;
  }
  if (lastNonZero > inflater.bytesWritten) throw damaged(path, 'gzip', 'data after the end');
}

async function* copies(stream: ByteStream): ByteStream {
  for await (const chunk of stream) yield Buffer.from(chunk);
}

async function* throughProgram(
  path: string,
  program: string,
  stream: ByteStream,
  signal: AbortSignal,
): ByteStream {
  const child = spawn(program, flagsOf(program), { signal, env: environment() });
  try {
    await once(child, 'spawn');
  } catch (error) {
    if (errorCode(error) !== 'ENOENT') throw error;
    throw new DataError(
      `${path} is compressed with ${program}, and there is no ${program} program on the PATH. ` +
        'Install it, or decompress the file first.',
    );
  }
  // Aborting is how the reader says that it has finished.
  child.on('error', () => undefined);
  let complaint = '';
  child.stderr.on('data', (text: Buffer) => (complaint += text.toString()));
  const closed = new Promise((resolve) => child.once('close', resolve));
  const feedError = pipeline(copies(stream), child.stdin).catch((error: unknown) => error);
  yield* child.stdout;
  const [status, error] = await Promise.all([closed, feedError]);
  if (error instanceof Error && 'syscall' in error && error.syscall === 'read') throw error;
  // bzip2 reports trailing garbage with status 0. Any other text beside that status is harmless.
  if (status === 0 && !complaint.includes('trailing garbage')) return;
  if (child.signalCode !== null) {
    throw new DataError(`Cannot decompress ${path}: ${program} was ended by ${child.signalCode}.`);
  }
  if (/not enough memory|allocate (?:enough )?memory/.test(complaint)) {
    throw new DataError(`Cannot decompress ${path}: ${program} ran out of memory.`);
  }
  // The dynamic loader, or a script that wraps the program, may have written lines before its own.
  const lines = complaint.trim().split('\n');
  const line = lines.find((each) => each.startsWith(`${program}:`) || each.includes('stdin'));
  throw damaged(path, program, (line ?? lines[0]).replace(/^.*: /, '').replace(/[ .;]+$/, ''));
}
