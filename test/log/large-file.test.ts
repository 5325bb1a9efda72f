import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { readTrace } from '../../src/index.js';
import { scratchFile } from '../helpers/files.js';

test('a file that another thread hashes is read whole, and has its own hash', async () => {
  const line = `1700000000.000 1 10.0.0.1 TCP_MISS/200 9 GET http://o.test/${'a'.repeat(1000)} - NONE/- -\n`;
  const content = Buffer.from(line.repeat(70_000));
  const { counts, input } = await readTrace(scratchFile('large.log', content));
  expect(counts.requests).toBe(70_000);
  expect(input.files[0]).toMatchObject({
    bytes: content.length,
    sha256: createHash('sha256').update(content).digest('hex'),
  });
});
