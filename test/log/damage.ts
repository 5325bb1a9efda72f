// Damaged text, and what a reader makes of it.
import fc from 'fast-check';
import { DataError } from '../../src/support/errors.js';

export const latin1 = (content) => Buffer.from(content, 'latin1');
const anyByte = fc.integer({ min: 0, max: 255 }).map((code) => String.fromCharCode(code));
export const awkward = fc.oneof(fc.constantFrom(...' \t\r\n\0",;/-.:#{}[]\\09e\xa0'), anyByte);

/** `content` with a few pieces replaced. */
export const damaged = (content, unit = awkward, maxLength = 6) =>
  fc
    .array(fc.tuple(fc.nat(content.length), fc.nat(6), fc.string({ unit, maxLength: 3 })), {
      maxLength,
    })
    .map((edits) =>
      edits.reduce(
        (result, [at, cut, put]) => result.slice(0, at) + put + result.slice(at + cut),
        content,
      ),
    );

export function recorder() {
  const events = [];
  const span = ({ buffer, byteOffset }, start, end) =>
    Buffer.from(buffer, byteOffset + start, end - start).toString('latin1');
  return {
    events,
    entries: (entries, count, line) =>
      entries
        .slice(0, count)
        .forEach((entry, i) =>
          events.push([
            line + i,
            ...['url', 'client', 'user'].map((key) =>
              span(entry.view, entry[`${key}Start`], entry[`${key}End`]),
            ),
            ...['timeMs', 'elapsedMs', 'status', 'sizeBytes', 'method', 'result'].map(
              (key) => entry[key],
            ),
          ]),
        ),
    filler: (kind) => events.push(kind),
    malformed: (content, line) => events.push([line, content]),
  };
}

export async function* inChunks(bytes, sizes) {
  for (let at = 0, i = 0; at < bytes.length; i++) {
    yield bytes.subarray(at, (at += sizes[i % sizes.length]));
  }
}
export const chunkSizes = fc.array(fc.integer({ min: 1, max: 150 }), { minLength: 1 });

export const refusal = (error) => {
  if (error instanceof DataError) return error.message;
  throw error;
};
