import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readTrace } from '../../src/trace/reading/read-trace.js';
import { scratchFile } from '../helpers/files.js';
import { column, read, text } from './logs.js';

test.each([
  ['spaces', ['1 7 100', '2 8 50', '3 7 100']],
  ['tabs', ['1\t7\t100', '2\t8\t50', '3\t7\t100']],
  ['extra features', ['1 7 100 3 0', '2 8 50 1 1', '3 7 100 3 0']],
])('webcachesim with %s', async (_, lines) => {
  const trace = await read(lines);
  expect(trace.input.files[0].format).toBe('webcachesim');
  expect(column(trace, 'url')).toEqual(['7', '8', '7']);
  expect([...trace.timeMs]).toEqual([1000, 2000, 3000]);
  expect([...trace.sizeBytes]).toEqual([100, 50]);
});

test('numbers under an unknown header do not pass for webcachesim', async () => {
  await expect(read(['a\tb\tc', '1\t100\t7', '2\t50\t8'])).rejects.toThrow(/--columns/);
});

test('a damaged first line of numbers is not a title', async () => {
  await expect(read(['7 100', '2 8 50'], { strict: true })).rejects.toThrow(/:1: a malformed line/);
});

function oracleGeneral(...records) {
  const bytes = Buffer.alloc(24 * records.length);
  records.forEach(([time, id, size, next], i) => {
    bytes.writeUInt32LE(time, 24 * i);
    bytes.writeBigUInt64LE(id, 24 * i + 4);
    bytes.writeUInt32LE(size, 24 * i + 12);
    bytes.writeBigInt64LE(next, 24 * i + 16);
  });
  return bytes;
}

const BIG = 2n ** 64n - 1n;
const RECORDS = oracleGeneral([5, BIG, 100, 3n], [6, BIG - 1n, 50, -1n], [7, BIG, 100, -1n]);

test.each([undefined, 'oracleGeneral'])(
  'oracleGeneral keeps 64-bit ids (--format %s)',
  async (format) => {
    const trace = await read(RECORDS, { format });
    expect(column(trace, 'url')).toEqual([BIG, BIG - 1n, BIG].map(String));
    expect([...trace.timeMs]).toEqual([5000, 6000, 7000]);
    expect([...trace.sizeBytes]).toEqual([100, 50]);
  },
);

test('oracleGeneral gives the trace that the same requests give as text', async () => {
  const id = fc.oneof(
    fc.bigInt(0n, 300n),
    fc.bigInt(0n, 40n).map((step) => step << 28n),
    fc.bigInt(0n, 3n).map((step) => BIG - (step << 32n)),
    fc.bigInt(0n, BIG),
  );
  const record = fc.tuple(fc.nat(200), id, fc.nat(3), fc.constant(-1n));
  const files = fc.array(fc.array(record, { minLength: 1, size: 'large' }), {
    minLength: 1,
    maxLength: 3,
  });
  const rules = fc.constantFrom({}, {}, { sample: 0.9 });
  await fc.assert(
    fc.asyncProperty(files, fc.nat(3), rules, async (lists, textAt, options) => {
      const [mixed, plain] = await Promise.all(
        [(i) => i === textAt, () => true].map(async (isText, side) => {
          const paths = lists.map((records, i) => {
            const all = [[0, 7n, 1, -1n], ...records];
            const lines = all.map((fields) => fields.slice(0, 3).join(' '));
            return scratchFile(`ids-${side}-${i}`, isText(i) ? text(lines) : oracleGeneral(...all));
          });
          const trace = await readTrace(paths, options);
          const { counts, object, timeMs, sizeBytes, exchanges, input } = trace;
          const logged = input.files.map((file) => file.logged);
          return [
            column(trace, 'url'),
            counts,
            object,
            timeMs,
            sizeBytes,
            exchanges,
            input.totals,
            input.keptBytes,
            logged,
          ];
        }),
      );
      expect(mixed).toEqual(plain);
    }),
    { numRuns: 40 },
  );
});

test('oracleGeneral that ends within a record is refused', async () => {
  await expect(read(RECORDS.subarray(0, 60))).rejects.toThrow(
    /cut short.*record 3 has 12 of its 24/,
  );
});
