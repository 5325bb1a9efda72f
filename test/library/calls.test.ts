import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import * as library from '../../src/index.js';
import { fixture, fromRoot, scratch, scratchFile } from '../helpers/files.js';
import { traceOf } from '../helpers/run.js';

const { UsageError } = library;
const log = fixture('squid/recorded/disk-single/c1.log.gz');
const trace = await library.readTrace(log);
const study = scratchFile('study.json', JSON.stringify({ logs: [log], seeds: 2 }));
const SEARCH = { size: '5%/5%', warmup: 0, step: 0.1 };
let stores = 0;
const memory = library.openStore(':memory:');

const LONG_CALLS = Object.entries({
  readTrace: (options) => library.readTrace([log, log], options),
  generateTrace: (options) => library.generateTrace('zipf', { requests: 20_000, ...options }),
  replay: (options) => library.replay(trace, options),
  'replay on threads': (options) => library.replay(trace, { threads: 2, seeds: 4, ...options }),
  table4: (options) => library.table4(trace, { ...SEARCH, threads: 1, ...options }),
  'table4 on threads': (options) => library.table4(trace, { ...SEARCH, threads: 2, ...options }),
  advise: (options) => library.advise(trace, { seeds: 1, ...options }),
  hitRatioCurve: (options) => library.hitRatioCurve(trace, options),
  runModel: (options) => library.runModel('lru', { size: '10,20' }, options),
  sweep(options) {
    const store = library.openStore(join(scratch, `${stores++}.db`));
    return library.sweep(study, store, options).finally(() => store.close());
  },
});

describe.each(LONG_CALLS)('%s', (_, call) => {
  const reason = new Error('enough');

  test('reports progress, and stops with the reason of its signal', async () => {
    const controller = new AbortController();
    const seen = [];
    const onProgress = (progress) => {
      seen.push(progress);
      controller.abort(reason);
    };
    await expect(call({ signal: controller.signal, onProgress })).rejects.toBe(reason);
    expect(seen[0].done).toBeGreaterThan(0);
    expect(seen[0].total).toBeGreaterThanOrEqual(seen[0].done);
  });

  test('ends with all of its total done', async () => {
    let last;
    await call({ onProgress: (progress) => (last = progress) });
    expect(last.done).toBe(last.total);
  });

  test('does not start once aborted', async () => {
    await expect(call({ signal: AbortSignal.abort(reason) })).rejects.toBe(reason);
  });

  test('refuses a misspelt option', async () => {
    await expect(call({ signl: undefined })).rejects.toThrow(
      /Unknown option "signl". Did you mean signal\?/,
    );
  });
});

test('an aborted saveTrace leaves the old file', async () => {
  const path = scratchFile('kept/old.csv', 'old');
  const controller = new AbortController();
  const saving = library.saveTrace(trace, path, { signal: controller.signal });
  controller.abort('enough');
  await expect(saving).rejects.toBe('enough');
  expect(readdirSync(join(scratch, 'kept'))).toEqual(['old.csv']);
  expect(readFileSync(path, 'utf8')).toBe('old');
});

test.each([
  [() => library.replay(log), /needs a trace/],
  [() => library.replay(library.readTrace(log)), /needs a trace/],
  [() => library.replay(trace, 'icp'), /must be an object/],
  [() => library.saveTrace(trace, join(scratch, 'x'), { as: 'cvs' }), /Did you mean csv/],
  [() => library.replay(trace, { chargeDetours: 'false' }), /true or false/],
  [() => library.replay(trace, { size: null }), /size must be text/],
  [
    () =>
      library.replay(trace, {
        delay: [
          [0, 1],
          [1, 0],
        ],
      }),
    /delay must be text/,
  ],
  [() => library.replay(trace, { signal: new AbortController() }), /an AbortSignal/],
  [() => library.readTrace(log, { requests: 100 }), /Unknown --requests "100"/],
  [() => library.readTrace(pathToFileURL(log)), /path must be text/],
  [() => library.table4(trace, { checkpoints: memory }), /a store's checkpoints/],
  [() => library.htmlReport('x.db'), /needs a store/],
  [async () => memory.save(trace, library.replay(trace)), /awaited result/],
  [
    async () => memory.save(trace, await library.replay(trace), { lable: 'x' }),
    /Did you mean label/,
  ],
  [
    async () => memory.save(trace, await library.replay(await traceOf([[0, 1, 'a']]))),
    /another trace/,
  ],
  [
    async () =>
      memory.save(
        trace,
        await library.replay(await library.readTrace(log, { originTime: 'median' })),
      ),
    /another trace/,
  ],
  [
    async () => library.table4Means(Array(2).fill(await library.table4(trace, SEARCH))),
    /differ in their seeds/,
  ],
  [async () => library.table4Means([]), /two tables or more/],
])('a wrong argument is a UsageError, case %#', async (call, message) => {
  const error = await call().catch((thrown) => thrown);
  expect(error).toBeInstanceOf(UsageError);
  expect(error.message).toMatch(message);
});

test('a result is saved with its log read again, or after passing through JSON', async () => {
  const result = await library.replay(trace, { policy: 'icp' });
  memory.save(await library.readTrace(log), result);
  memory.save(trace, JSON.parse(JSON.stringify(result)));
  expect(memory.query('SELECT latency FROM results').rows.flat()).toEqual(
    Array(2).fill(result.runs[0].latency),
  );
  expect(existsSync(':memory:')).toBe(false);
});

test('a worker that is aborted before it connects ends without an error', async () => {
  const options = { redis: 'redis://127.0.0.1:1', signal: AbortSignal.abort() };
  expect(await library.runWorker(options)).toEqual({ batches: 0 });
});

test('objects and clients have their names', async () => {
  const small = await traceOf([
    [0, 7, 'é'],
    [1, 8, 'b'],
  ]);
  expect(library.objectUrl(small, small.object[0])).toBe('http://o.test/é');
  expect(library.clientName(small, small.client[1])).toBe('10.0.0.8');
});

test('warnings, errors and an abort print nothing, leave no thread, and let the program go on', () => {
  const program = `
    import * as c from '${pathToFileURL(fromRoot('dist/index.js'))}';
    const trace = await c.generateTrace('zipf', { requests: 500 });
    const { warnings } = await c.replay(trace, { size: '1GB', threads: 2 });
    const stop = new AbortController();
    const search = { warmup: 0, size: 9, threads: 2, signal: stop.signal, onProgress: () => stop.abort() };
    const ends = await Promise.allSettled([c.table4(trace, search), c.readTrace('missing.log')]);
    await new Promise((resolve) => setTimeout(resolve, 1000));
    console.log(warnings.length > 0, ...ends.map(({ reason }) => reason.name), process.report.getReport().workers.length);`;
  const args = ['--input-type=module', '--eval', program];
  expect(spawnSync(process.execPath, args, { encoding: 'utf8', timeout: 100_000 })).toMatchObject({
    status: 0,
    stdout: 'true AbortError DataError 0\n',
    stderr: '',
  });
});

test.each([
  ['x.csv', 1],
  ['x.trace', 0],
])('saving a sample as %s gives %i notices', async (name, count) => {
  const notices = [];
  const sample = await library.readTrace(log, { sample: '20%' });
  await library.saveTrace(sample, join(scratch, name), { onNotice: (text) => notices.push(text) });
  expect(notices.filter((text) => text.includes('20.0% sample'))).toHaveLength(count);
});

test('a sweep says when its runs lie under another label', async () => {
  const store = library.openStore(join(scratch, 'labels.db'));
  const warned = [];
  for (const label of ['a', 'a', 'b']) {
    const file = scratchFile('labels.json', JSON.stringify({ logs: [log], policy: 'icp', label }));
    const { warnings } = await library.sweep(file, store);
    warned.push(warnings.some((text) => text.includes('reuses 1 result')));
  }
  store.close();
  expect(warned).toEqual([false, false, true]);
});
