import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sum } from '../../../src/support/collections.js';
import { DataError } from '../../../src/support/errors.js';
import { describeTrace } from '../../../src/trace/describe.js';
import { readTrace } from '../../../src/trace/reading/read-trace.js';
import { fixture } from '../../helpers/files.js';
import { read, warningsOf } from '../logs.js';

const EXPECTED = JSON.parse(readFileSync(fixture('forms/expected.json'), 'utf8'));
const FILES = Object.keys(EXPECTED);
const linesOf = (file) =>
  readFileSync(fixture(`forms/${file}`), 'latin1')
    .trimEnd()
    .split('\n');

function figures(trace) {
  const { requestedBytes, originTimeMs, logged } = describeTrace(trace);
  const meanOriginMs = Number(originTimeMs.mean.toFixed(2));
  return { ...trace.counts, requestedBytes, meanOriginMs, loggedHits: logged?.local };
}

test.each(FILES)('%s is read with no option, and no doubt', async (file) => {
  const trace = await readTrace(fixture(`forms/${file}`), { strict: true });
  expect(figures(trace)).toMatchObject(EXPECTED[file]);
  expect(trace.input.warnings.filter((text) => !text.startsWith('The log has no'))).toEqual([]);
});

test.each(FILES.filter((file) => file.endsWith('.jsonl')))(
  '%s with its keys reversed',
  async (file) => {
    const reversed = (_, value) =>
      value?.constructor === Object ? Object.fromEntries(Object.entries(value).reverse()) : value;
    const lines = linesOf(file).map((line) => JSON.stringify(JSON.parse(line, reversed)));
    expect(figures(await read(lines, { strict: true }))).toMatchObject(EXPECTED[file]);
  },
);

test.each(FILES.filter((file) => !/^(?:docker|kube|journ|syslog)/.test(file)))(
  '%s in a container',
  async (file) => {
    const lines = linesOf(file).map((line) => `2026-03-03T09:00:00.000000001Z stdout F ${line}`);
    expect(figures(await read(lines, { strict: true }))).toMatchObject(EXPECTED[file]);
  },
);

test('many ranges that the log does not show are warned of', async () => {
  const trace = await readTrace(fixture('forms/squid-ranges.log'));
  expect(warningsOf(trace)).toMatch(/status 206.*no range was read/);
});

test('a damaged file gives a sound trace whose lines add up, or a message', async () => {
  const put = fc.string({ unit: fc.constantFrom(...' \t",;/-.:#{}[]|=\\09e\xa0'), maxLength: 3 });
  const edits = fc.array(fc.tuple(fc.nat(11), fc.nat(400), fc.nat(12), put), { maxLength: 6 });
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...FILES), edits, async (file, changes) => {
      const lines = linesOf(file).slice(0, 12);
      for (const [i, place, cut, text] of changes) {
        const at = place % (lines[i].length + 1);
        lines[i] = lines[i].slice(0, at) + text + lines[i].slice(at + cut);
      }
      const trace = await read(lines, { maxMalformed: 1 }).catch((error) => {
        if (!(error instanceof DataError)) throw error;
      });
      if (trace === undefined) return;
      const { requests, malformed, skipped } = trace.counts;
      // A line that holds the remains of another record counts twice.
      expect(requests + malformed + sum(Object.values(skipped))).toBeGreaterThanOrEqual(12);
      expect(trace.sizeBytes.every((size) => Number.isSafeInteger(size) && size > 0)).toBe(true);
      expect(trace.timeMs.every(Number.isFinite)).toBe(true);
    }),
  );
});

test.each([' ', '1, ', '" "', '"', '\\', '[', 'a=', '|', '1/', ': '])(
  'a long line of %j is got through in every layout',
  async (unit) => {
    for (const file of FILES.filter((name) =>
      /^(?:haproxy|envoy.log|aws|nginx-[lr]|ingress|lancache.log)/.test(name),
    )) {
      const lines = linesOf(file).slice(0, 4);
      const long = [15_000, 50_000].map((length, i) => {
        const kept = lines[0].slice(0, lines[0].length >> i);
        return `${kept.slice(0, -3)}${unit.repeat(length / unit.length)}"`;
      });
      const { counts } = await read([...lines, ...long], { maxMalformed: 1 });
      expect(counts.requests).toBeGreaterThanOrEqual(4);
    }
  },
);
