// Brings text to one form: bytes with no byte-order mark, in lines that end in LF. UTF-16 becomes
// UTF-8. Other encodings stay as they are, so that two different URLs never become one.
import { StringDecoder } from 'node:string_decoder';
import { DataError } from '../../support/errors.js';
import { type ByteStream, peek, startsWith } from '../chunks.js';

export const SAMPLE_BYTES = 2 ** 18;
export const LONGEST_LINE = 2 ** 20;
const LF = 10;
const CR = 13;

export interface Text {
  encoding?: string;
  /** The start of `bytes`. */
  head: Buffer;
  bytes: ByteStream;
}

export async function decode(path: string, stream: ByteStream): Promise<Text> {
  let [head, bytes] = await peek(stream, SAMPLE_BYTES);
  if (startsWith(head, 'fffe0000') || startsWith(head, '0000feff')) {
    throw new DataError(`${path} is in UTF-32. Save it as UTF-8 or UTF-16.`);
  }
  const encoding = utf16Order(head);
  if (encoding !== undefined) {
    [head, bytes] = await peek(fromUtf16(bytes, encoding === 'UTF-16BE'), SAMPLE_BYTES);
  }
  if (startsWith(head, 'efbbbf')) [head, bytes] = await peek(skip(bytes, 3), SAMPLE_BYTES);
  if (count(head, CR) > 2 * count(head, LF)) {
    [head, bytes] = await peek(crToLf(bytes), SAMPLE_BYTES);
  }
  return { encoding, head, bytes: limitLines(path, bytes) };
}

/** Files joined with `cat` keep their byte-order marks, at the start of a line. */
export function withoutMark(line: string): string {
  return line.startsWith('\xef\xbb\xbf') ? line.slice(3) : line;
}

function count(bytes: Buffer, value: number): number {
  let total = 0;
  for (let at = bytes.indexOf(value); at >= 0; at = bytes.indexOf(value, at + 1)) total++;
  return total;
}

/** Without a mark, UTF-16 shows in a log as a zero in every other byte. */
function utf16Order(head: Buffer): 'UTF-16LE' | 'UTF-16BE' | undefined {
  if (startsWith(head, 'fffe')) return 'UTF-16LE';
  if (startsWith(head, 'feff')) return 'UTF-16BE';
  const pairs = Math.min(head.length >> 1, 256);
  const zeros = [0, 0];
  for (let i = 0; i < 2 * pairs; i++) if (head[i] === 0) zeros[i & 1]++;
  if (zeros[1] > 0.8 * pairs && zeros[0] < 0.1 * pairs) return 'UTF-16LE';
  return zeros[0] > 0.8 * pairs && zeros[1] < 0.1 * pairs ? 'UTF-16BE' : undefined;
}

async function* fromUtf16(stream: ByteStream, bigEndian: boolean): ByteStream {
  const decoder = new StringDecoder('utf16le');
  let odd = Buffer.alloc(0);
  for await (const chunk of stream) {
    const bytes = Buffer.concat([odd, chunk]);
    const pairs = bytes.subarray(0, bytes.length & ~1);
    odd = bytes.subarray(pairs.length);
    yield Buffer.from(decoder.write(bigEndian ? pairs.swap16() : pairs));
  }
  yield Buffer.from(decoder.end());
}

async function* skip(stream: ByteStream, bytes: number): ByteStream {
  for await (const chunk of stream) {
    yield chunk.subarray(bytes);
    bytes = Math.max(0, bytes - chunk.length);
  }
}

async function* crToLf(stream: ByteStream): ByteStream {
  for await (const chunk of stream) {
    const copy = Buffer.from(chunk);
    for (let at = copy.indexOf(CR); at >= 0; at = copy.indexOf(CR, at + 1)) copy[at] = LF;
    yield copy;
  }
}

/** Thrown by the stream, which does not count lines; the reader adds the line's number. */
export class LineTooLong extends Error {
  constructor(
    private readonly path: string,
    private readonly zeros: boolean,
  ) {
    super('Line too long');
  }

  at(line: number): DataError {
    const advice = this.zeros
      ? "It holds NUL bytes, as a log truncated while open does; remove them with tr -d '\\000'."
      : 'A log has one record a line: check that this is one, or remove that line.';
    return new DataError(`${this.path}:${line}: the line is longer than 1 MiB. ${advice}`);
  }
}

async function* limitLines(path: string, stream: ByteStream): ByteStream {
  let open = 0;
  for await (const whole of stream) {
    // No line that lies within a piece can be too long, so only the piece's ends need a look.
    for (let start = 0; start < whole.length; start += LONGEST_LINE) {
      const piece = whole.subarray(start, start + LONGEST_LINE);
      const first = piece.indexOf(LF);
      if (open + (first < 0 ? piece.length : first) > LONGEST_LINE) {
        throw new LineTooLong(path, piece[LONGEST_LINE - open] === 0);
      }
      open = first < 0 ? open + piece.length : piece.length - 1 - piece.lastIndexOf(LF);
      yield piece;
    }
  }
}
