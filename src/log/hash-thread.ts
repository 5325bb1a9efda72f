// A thread that hashes the first bytes of an open file, while another parses them.
import { createHash } from 'node:crypto';
import { readSync } from 'node:fs';
import { parentPort, workerData } from 'node:worker_threads';

const { fd, bytes } = workerData as { fd: number; bytes: number };
const hash = createHash('sha256');
const buffer = Buffer.alloc(2 ** 20);
for (let at = 0, count = 1; at < bytes && count > 0; at += count) {
  count = readSync(fd, buffer, 0, Math.min(buffer.length, bytes - at), at);
  hash.update(buffer.subarray(0, count));
}
parentPort?.postMessage(hash.digest('hex'));
