// Synthetic requests as Squid's native log. A request without a result is a miss, so that its elapsed
// time is an origin's. Lines are written as bytes: joining strings takes twice as long.
import { constants, gunzipSync } from 'node:zlib';
import { UsageError } from '../support/errors.js';
import type { OutputKind } from '../support/outputs.js';
import { scramble } from '../support/random.js';

export interface SyntheticRequest {
  timeMs: number;
  elapsedMs: number;
  client: number;
  host: number;
  object: number;
  sizeBytes: number;
  /** The tag and the status, such as `TCP_HIT/200`. */
  result?: string;
  /** No origin was asked. */
  isHit?: boolean;
  /** Fields to add at the end of the line. */
  headers?: string;
}

const CHUNK_BYTES = 2 ** 19;
const LONGEST_LINE_BYTES = 1024;
/** A native log's timestamps have ten digits before the point. */
const END_OF_TIME_MS = 1e13;
const DIGITS = Buffer.from('0123456789abcdefghijklmnopqrstuvwxyz');
const [SPACE, ZERO] = Buffer.from(' 0');

/** Each `put` writes at `at`, and returns where it ended. */
function putText(bytes: Buffer, at: number, text: string): number {
  for (let i = 0; i < text.length; i++) bytes[at + i] = text.charCodeAt(i);
  return at + text.length;
}

function putNumber(
  bytes: Buffer,
  at: number,
  whole: number,
  base = 10,
  width = 1,
  pad = ZERO,
): number {
  let length = 1;
  for (let limit = base; limit <= whole; limit *= base) length++;
  for (; width > length; width--) bytes[at++] = pad;
  for (let i = at + length - 1; i >= at; i--) {
    const rest = Math.floor(whole / base);
    bytes[i] = DIGITS[whole - rest * base];
    whole = rest;
  }
  return at + length;
}

function putLine(bytes: Buffer, at: number, request: SyntheticRequest): number {
  const { timeMs, elapsedMs, client, host, object, sizeBytes, result, isHit, headers } = request;
  const seconds = Math.floor(timeMs / 1000);
  at = putNumber(bytes, at, seconds);
  at = putNumber(bytes, putText(bytes, at, '.'), timeMs - 1000 * seconds, 10, 3);
  at = putNumber(bytes, putText(bytes, at, ' '), elapsedMs, 10, 6, SPACE);
  at = putNumber(bytes, putText(bytes, at, ' 10.'), (client + 1) >> 16);
  at = putNumber(bytes, putText(bytes, at, '.'), ((client + 1) >> 8) & 255);
  at = putNumber(bytes, putText(bytes, at, '.'), (client + 1) & 255);
  at = putNumber(bytes, putText(bytes, at, result ? ` ${result} ` : ' TCP_MISS/200 '), sizeBytes);
  at = putNumber(bytes, putText(bytes, at, ' GET http://w'), host);
  at = putNumber(bytes, putText(bytes, at, '.synthetic.example/'), scramble(~object), 36);
  at = putNumber(bytes, putText(bytes, at, '/'), object);
  at = putText(bytes, at, isHit ? ' - HIER_NONE/-' : ' - HIER_DIRECT/192.0.2.1');
  at = putText(bytes, at, ' application/octet-stream');
  return putText(bytes, at, headers ? `${headers}\n` : '\n');
}

const OWN_LINE =
  / GET http:\/\/w\d+\.synthetic\.example\/\S+ - HIER_(?:DIRECT\/192\.0\.2\.1|NONE\/-) /;

/** @internal */
export const SYNTHETIC_LOG_KIND: OutputKind = {
  name: 'a log from generate',
  matches(start) {
    const gzipped = start.toString('hex', 0, 2) === '1f8b';
    // The start of a file ends anywhere, in a compressed block and in a line.
    const text = gzipped ? gunzipSync(start, { finishFlush: constants.Z_SYNC_FLUSH }) : start;
    const lines = text.toString('latin1').split('\n').slice(0, -1);
    return lines.length > 0 && lines.every((line) => OWN_LINE.test(line));
  },
};

export function* squidLog(requests: Iterable<SyntheticRequest>): Iterable<string> {
  const bytes = Buffer.allocUnsafe(CHUNK_BYTES + LONGEST_LINE_BYTES);
  let at = 0;
  for (const request of requests) {
    if (!(request.timeMs < END_OF_TIME_MS)) {
      throw new UsageError(
        'At this rate the log would run past the year 2286, where its timestamps end. ' +
          'Raise the rate, or ask for fewer requests.',
      );
    }
    at = putLine(bytes, at, request);
    if (at < CHUNK_BYTES) continue;
    yield bytes.toString('latin1', 0, at);
    at = 0;
  }
  yield bytes.toString('latin1', 0, at);
}
