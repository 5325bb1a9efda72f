// A user's program. It must go on compiling and running, unchanged, against every later release.
import * as coopcache from 'coopcache';
import { FROM_ORIGIN, NO_COPY, parameters, type Progress, servedBy, type Trace } from 'coopcache';

function expect(holds: boolean, what: string): void {
  if (!holds) throw new Error(`Expected ${what}.`);
}

const stages = new Set<string>();
const watcher: coopcache.Watcher = {
  signal: new AbortController().signal,
  onProgress: ({ stage }: Progress) => stages.add(stage),
};

const trace: Trace = await coopcache.readTrace('access.log.gz', {
  requests: 'cacheable',
  ...watcher,
});
await coopcache.saveTrace(trace, 'day.trace');
expect((await coopcache.readTrace(['day.trace'])).counts.requests === 20_000, 'the same trace');
expect(coopcache.describeTrace(trace).ceiling.hitRatio > 0, 'repeated objects');
expect(coopcache.objectUrl(trace, 0).startsWith('http://'), 'a URL');

coopcache.registerPolicy(
  coopcache.definePolicy({
    name: 'picky',
    help: 'stands alone, and keeps only some objects',
    parameters: { keep: parameters.share('the chance of keeping an object', 1) },
    start:
      ({ group, random }, { keep }) =>
      (cache, object) => {
        const copy = group.find(cache, object);
        if (copy !== NO_COPY) group.use(copy);
        else if (random.next() < keep) group.store(cache, object);
        return copy === NO_COPY ? FROM_ORIGIN : servedBy(cache);
      },
  }),
);
const result = await coopcache.replay(trace, {
  size: '1MB',
  policy: ['isolated', 'picky'],
  ...watcher,
});
const [alone, picky]: coopcache.RunResult[] = result.runs;
expect(alone.latency === picky.latency, 'a policy that keeps everything to equal isolated');

const store: coopcache.Store = coopcache.openStore('program.db');
const search = { size: '5%/5%', warmup: '10%', step: 0.25, checkpoints: store.checkpoints };
const table = await coopcache.table4(trace, { ...search, threads: 2, ...watcher });
expect(
  table.rows.every(({ min, max }) => min.latency <= max.latency),
  'min to be at most max',
);
const advice = await coopcache.advise(trace, { caches: 2, seeds: 2 });
expect(coopcache.squidConfigs(trace, advice, ['a', 'b'])[0].host === 'a', 'lines for a host');
for (const each of [result, table, advice, await coopcache.hitRatioCurve(trace)]) {
  store.save(trace, each, { label: 'mine' });
}
const { rows } = store.query('SELECT count(*) FROM experiments WHERE label = ?', 'mine');
expect(rows[0][0] === 4, 'four experiments');
expect(coopcache.compare(store, { experiment: 1 })[0].differences[0].verdict === 'same', 'a tie');
expect((await coopcache.htmlReport(store)).charts.length > 0, 'charts');
store.close();

// Gallo et al. print 0.147.
const [{ miss }] = await coopcache.runModel('random', { zipf: 1.7, size: 25 });
expect(miss.toFixed(3) === '0.147', "the paper's miss ratio");

// @ts-expect-error A misspelt option does not compile.
const mistake = coopcache.replay(trace, { sise: 1 });
const refused = await mistake.catch((error: unknown) => error);
expect(refused instanceof coopcache.UsageError, 'a UsageError');
expect(
  ['reading', 'replaying', 'searching'].every((stage) => stages.has(stage)),
  'progress',
);
console.log('ok');
