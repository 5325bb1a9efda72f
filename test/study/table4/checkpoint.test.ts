import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { DataError, openStore, readTrace, table4 } from '../../../src/index.js';
import { Frontier } from '../../../src/study/table4/search/frontier.js';
import { keepInFlight } from '../../../src/parallel/in-flight.js';
import { indices } from '../../../src/support/collections.js';
import { scratch } from '../../helpers/files.js';
import { traceOf } from '../../helpers/run.js';
import { count, LOG, select } from '../processes.js';

const trace = await readTrace(LOG);
const SMALL = { size: '20x/30x/40x', warmup: 0, delay: '0,0.5', step: 0.1, threads: 1 };

/** Runs a search on a database, and stops it at `stopAt` replays. `made` counts its own. */
async function attempt(db, options, stopAt = Infinity, on = trace) {
  const store = openStore(join(scratch, db));
  const controller = new AbortController();
  const seen = { notices: '', made: 0 };
  const result = await table4(on, {
    checkpoints: store.checkpoints,
    ...options,
    signal: controller.signal,
    onNotice: (text) => (seen.notices += `${text}\n`),
    onProgress({ done, resumed }) {
      seen.made = done - resumed;
      if (done >= stopAt) controller.abort();
    },
  })
    .catch((error) => expect(error.name).toBe('AbortError'))
    .finally(() => store.close());
  return { ...seen, result };
}
const saved = (db) => select(db, 'SELECT total(replays) FROM checkpoints')[0][0];

test.each([
  ['refine', 'none'],
  ['exhaustive', 'none'],
  ['refine', 'server'],
])('%s with refresh=%s replays only what is not saved', async (search, refresh) => {
  const [db, options] = [`${search}-${refresh}.db`, { ...SMALL, search, refresh }];
  const whole = await table4(trace, options);
  await attempt(db, options, 700);
  const left = whole.search.replays - saved(db);
  expect(left).toBeLessThan(whole.search.replays);
  const { result, made, notices } = await attempt(db, options);
  expect(result).toEqual(whole);
  expect(made).toBe(left);
  expect(notices.includes(`has ${left} of 1,331 vectors left`)).toBe(search === 'exhaustive');
});

test('a large exhaustive search saves one small row, and resumes from it', async () => {
  const tiny = await traceOf(indices(40).map((i) => [i, i % 3, (i * i) % 11, 100 + 7 * (i % 11)]));
  const options = { ...SMALL, size: '500/700', assign: 'round-robin', delay: 0.3 };
  Object.assign(options, { search: 'exhaustive', step: 1 / 447 });
  await attempt('large.db', options, 5000, tiny);
  await attempt('large.db', options, 195_000, tiny);
  expect(select('large.db', 'SELECT kind, length(data) < 1000 FROM checkpoints')).toEqual([
    ['frontier', 1],
  ]);
  const { result, made } = await attempt('large.db', options, Infinity, tiny);
  expect(made).toBeLessThan(20_000);
  expect(result).toEqual(await table4(tiny, options));
});

test('saved work is not used for other input, options or reading rules', async () => {
  const options = { ...SMALL, step: 0.5 };
  await attempt('other.db', options);
  const others = [
    { seed: 2 },
    { size: '20x/30x/41x' },
    { warmup: 1 },
    { step: 0.25 },
    { delay: 1 },
    { refresh: 'server' },
  ];
  for (const other of others) {
    expect((await attempt('other.db', { ...options, ...other })).notices).toBe('');
  }
  const sampled = await readTrace(LOG, { sample: '50%' });
  expect((await attempt('other.db', options, Infinity, sampled)).notices).toBe('');
  expect((await attempt('other.db', options)).notices).toMatch(/Resuming from 27/);
});

test('progress that is damaged, or from other replay rules, is replayed again', async () => {
  const options = { ...SMALL, step: 0.5 };
  const { result } = await attempt('bad.db', options);
  const path = join(scratch, 'bad.db');
  new Sqlite(path).exec('UPDATE checkpoints SET data = zeroblob(length(data))').close();
  const damaged = await attempt('bad.db', options);
  expect(damaged).toEqual({ result, made: 27, notices: expect.stringMatching(/damaged/) });

  const { checkpoints, close } = openStore(path);
  const [[fingerprint]] = select('bad.db', 'SELECT fingerprint FROM checkpoints');
  const { parts } = checkpoints.load(fingerprint);
  for (const { numbers } of parts) numbers[3]++;
  checkpoints.discard(fingerprint);
  checkpoints.save(fingerprint, parts);
  close();
  const foreign = await attempt('bad.db', options);
  expect(foreign).toEqual({ result, made: 27, notices: expect.stringMatching(/other replay/) });
});

test('a search that cannot save says so, and goes on', async () => {
  const checkpoints = {
    load: () => ({ parts: [], damaged: 0 }),
    discard() {},
    save() {
      throw new DataError('The disk is full.');
    },
  };
  const { result, notices } = await attempt('unused.db', { ...SMALL, step: 0.5, checkpoints });
  expect(notices).toContain('The latest progress is not saved. The disk is full.');
  expect(result.search.replays).toBe(27);
});

test('of two frontiers, the one that is further on stays', () => {
  const { checkpoints, close } = openStore(join(scratch, 'two.db'));
  for (const replays of [5, 9, 7]) {
    checkpoints.save('a', [{ kind: 'frontier', replays, numbers: Float64Array.of(replays) }]);
  }
  expect([...checkpoints.load('a').parts[0].numbers]).toEqual([9]);
  close();
  expect(count('two.db', 'checkpoints')).toBe(1);
});

test('a frontier leaves exactly the vectors that are not done, in whatever order they end', () => {
  fc.assert(
    fc.property(fc.shuffledSubarray(indices(20)), fc.integer({ min: 1, max: 7 }), (tasks, size) => {
      const frontier = new Frontier();
      for (const task of tasks) frontier.add([3 * task, 3 * task + 3]);
      const left = [...frontier.remaining(60, size)].flatMap(([start, end]) =>
        indices(end - start).map((i) => start + i),
      );
      expect(left).toEqual(indices(60).filter((i) => !tasks.includes(Math.floor(i / 3))));
      expect(frontier.done).toHaveLength(tasks.filter((task) => !tasks.includes(task - 1)).length);
    }),
  );
});

test('the tasks in flight follow a width that grows while none ends', async () => {
  const ends = [];
  let width = 0;
  const all = keepInFlight(
    indices(5).values(),
    () => width,
    () => new Promise((resolve) => ends.push(resolve)),
  );
  expect(ends).toHaveLength(1);
  width = 5;
  await vi.waitFor(() => expect(ends).toHaveLength(5), 100_000);
  for (const end of ends) end();
  await all;
});
