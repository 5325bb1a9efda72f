import { join } from 'node:path';
import { expect, test } from 'vitest';
import { advise, readTrace } from '../../../src/index.js';
import { outputOf } from '../../helpers/commands.js';
import { scratch } from '../../helpers/files.js';

test('on a long log, advice stops adding seeds once ten would not change it', async () => {
  await outputOf('generate', 'ircache', '--requests', '100000', '-o', 'long.log');
  const trace = await readTrace(join(scratch, 'long.log'));
  const options = { size: '60MB', proxy: 'none', assign: 'spread', threads: 2 };
  const [settled, all] = [
    await advise(trace, options),
    await advise(trace, { ...options, seeds: 10 }),
  ];
  expect([settled.seeds, all.seeds]).toEqual([3, 10]);
  expect(settled.runs.length).toBeLessThan(all.runs.length / 4);
  expect(settled.winner).toBe(all.winner);
  // The other sizes have one seed only.
  expect(settled.sizing.points).toHaveLength(3);
  settled.sizing.points.forEach(({ latency }, i) =>
    expect(latency).toBeCloseTo(all.sizing.points[i].latency, 2),
  );
});
