// A log beside something that was made from it.
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { readTrace, saveTrace } from '../../src/index.js';
import { outputOf } from '../helpers/commands.js';
import { scratch, scratchFile } from '../helpers/files.js';
import { native, REQUESTS, text, warningsOf } from '../log/logs.js';

const LOGS = {
  native: REQUESTS.map(native),
  clientless: ['time,url', '1772532901.5,/a', '1772532902.5,/b', '1772532903.5,/a'],
  timeless: ['url', '/a', '/b', '/a'],
};

describe.each(Object.entries(LOGS))('a %s log', (name, lines) => {
  const exported = async (log, path) => saveTrace(await readTrace(log), join(scratch, path));
  test.each([
    ['day.csv', exported],
    ['day.oracleGeneral', exported],
    ['day.trace', exported],
    ['copy', (_, path) => scratchFile(path, text(lines))],
    ['copy.gz', (_, path) => scratchFile(path, gzipSync(text(lines)))],
    ['shorter', (_, path) => scratchFile(path, text(lines.slice(0, -1)))],
  ])('beside %s gets a warning that names both', async (file, make) => {
    const folder = `${name}-${file.length}${file.at(-1)}`;
    await make(scratchFile(`${folder}/a.log`, text(lines)), `${folder}/${file}`);
    for (const path of [folder, `${folder}/*`]) {
      const { warnings } = (await readTrace(join(scratch, path))).input;
      const twice = warnings.filter((warning) => warning.includes('count twice'));
      expect(twice).toHaveLength(1);
      expect(twice[0]).toContain(`/${file}`);
      expect(twice[0]).toContain('/a.log');
    }
  });
});

test("another day's export gets none", async () => {
  scratchFile('days/a.log', text(LOGS.native));
  const later = await readTrace(scratchFile('later.log', native({ at: 86_400 })));
  await saveTrace(later, join(scratch, 'days/later.csv'));
  expect(warningsOf(await readTrace(join(scratch, 'days')))).toBe('');
});

test('results that were written among the logs are not read as requests', async () => {
  const log = scratchFile('results/a.log', text(LOGS.native));
  await outputOf('replay', log, '--policy', 'icp', '--outcomes', 'results/outcomes.csv');
  await outputOf('export', '-o', 'results/results.csv');
  await outputOf('report', '-o', 'results/report.html');
  expect((await readTrace(join(scratch, 'results'))).counts.requests).toBe(5);
  await expect(readTrace(join(scratch, 'results/outcomes.csv'))).rejects.toThrow(/not a log/);
});
