import { expect, test } from 'vitest';
import { table4 } from '../../../src/index.js';
import { progressOverTables } from '../../../src/study/table4/seeds.js';
import { indices } from '../../../src/support/collections.js';
import { traceOf } from '../../helpers/run.js';
import { syntheticTrace } from '../../helpers/synthetic.js';

test.each([
  ['walks go their own ways', () => syntheticTrace(1500), '2%'],
  // Nothing is shared, so no cache ever moves, and every row walks along the same lines.
  ['walks all meet', () => traceOf(indices(200).map((i) => [i, i % 4, i])), '5%'],
])('the expected total comes near the real one, where %s', async (_, read, size) => {
  const seen = [];
  const onProgress = (progress) => seen.push(progress);
  const options = { size, caches: 4, assign: 'round-robin', warmup: 0, threads: 1, onProgress };
  const { replays } = (await table4(await read(), options)).search;
  expect(seen.at(-1)).toMatchObject({ done: replays, total: replays });
  // During the coarse grid of 7⁴ vectors the total is a guess, which the first walks correct.
  const informed = seen.filter(({ done }) => done > (7 ** 4 + replays) / 2);
  for (const { total } of informed) {
    expect(Math.max(total / replays, replays / total)).toBeLessThan(2);
  }
});

test('several tables are one piece of work', () => {
  const seen = [];
  const nextTable = progressOverTables(3, ({ done, total, resumed }) =>
    seen.push([done, total, resumed]),
  );
  const stage = 'searching';
  nextTable()({ stage, done: 100, total: 100, resumed: 100 });
  const second = nextTable();
  second({ stage, done: 50, total: 200, resumed: 20 });
  second({ stage, done: 140, total: 140, resumed: 20 });
  nextTable()({ stage, done: 10, total: 90, resumed: 0 });
  expect(seen).toEqual([
    [150, 450, 120],
    [240, 360, 120],
    [250, 330, 120],
  ]);
});
