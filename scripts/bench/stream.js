// Writes a webcachesim trace of any length to standard output, faster than `generate` could. Half
// of its requests are for new objects, and the others repeat one, mostly of late.
import { once } from 'node:events';

const LINE = '0000000000 0000000000 00000\n';
const LINES_A_CHUNK = 2 ** 15;
const total = Number(process.argv[2]);

function setDigits(chunk, end, number) {
  for (let left = number; left > 0; left = (left / 10) | 0) chunk[--end] = 48 + (left % 10);
}

let [objects, state] = [1, 1];
for (let done = 0; done < total; done += LINES_A_CHUNK) {
  const lines = Math.min(LINES_A_CHUNK, total - done);
  const chunk = Buffer.alloc(lines * LINE.length, LINE);
  for (let at = 0; at < chunk.length; at += LINE.length) {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    const id = state < 0 ? ++objects : objects - ((state >>> (state >>> 26)) % objects);
    setDigits(chunk, at + 10, 1 + done / LINES_A_CHUNK);
    setDigits(chunk, at + 21, id);
    setDigits(chunk, at + 27, 1 + (Math.imul(id, 0x9e3779b1) >>> 16));
  }
  if (!process.stdout.write(chunk)) await once(process.stdout, 'drain');
}
