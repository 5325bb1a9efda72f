// --proxy through every command and output.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { generateLog, readTrace, replay } from '../../src/index.js';
import { jsonOf, outputOf, runHere } from '../helpers/commands.js';
import { fixture, scratch, scratchFile } from '../helpers/files.js';
import { reportOn, withSqlite } from '../report/stored.js';

const TRAFFIC = { requests: 4000, objects: 1500, rate: 20, lifetime: '20s', cacheSize: '5MB' };
const text = [...generateLog('web', TRAFFIC)].join('');
const log = scratchFile('web.log', text);
const kept = text.split('\n').filter((line) => line !== '' && !line.includes('/000 '));
const tagged = (pattern) => kept.filter((line) => pattern.test(line)).length;

const words = (flags) => flags.split(' ').filter(Boolean);
const SQUID = '--proxy squid --size 5MB';
const ALONE = `${SQUID} --caches 1 --policy isolated`;
const json = (flags, path = log) => jsonOf('replay', path, ...words(flags), '--no-db');
const shown = (flags, path = log) => outputOf('replay', path, ...words(flags), '--no-db');
const total = ({ local, peer, origin }) => local + peer + origin;
const sumOf = (items, of) => items.reduce((sum, item) => sum + of(item), 0);
const columnsOf = ({ revalidated, uncacheable, originRequests, originBytes }) => ({
  revalidated_requests: revalidated,
  uncacheable_requests: uncacheable,
  http_origin_requests: originRequests,
  http_origin_bytes: originBytes,
});

/** A native log of `[second, elapsed ms, result, bytes, path]`. */
const logOf = (name, rows) =>
  scratchFile(
    name,
    rows
      .map(([second, elapsed, result, bytes, path]) => {
        const from = result.includes('HIT') ? 'HIER_NONE/-' : 'HIER_DIRECT/192.0.2.1';
        return `${(1.7e9 + second).toFixed(3)} ${elapsed} 10.0.0.1 ${result} ${bytes} GET http://a.example/${path} - ${from} text/html\n`;
      })
      .join(''),
  );

describe('the figures', () => {
  test('add up, by outcome and by cache', async () => {
    const { runs } = await json(`${SQUID} --policy isolated,icp,carp,digest,two-exit`);
    for (const { requests, bytes, http, caches } of runs) {
      expect(Object.keys(http)).toEqual([
        'revalidated',
        'uncacheable',
        'originRequests',
        'originBytes',
      ]);
      expect(total(requests)).toBe(kept.length);
      expect(total(bytes)).toBe(sumOf(kept, (line) => Number(line.split(/ +/)[4])));
      expect(http.originRequests).toBe(requests.origin);
      expect(http.revalidated + http.uncacheable).toBeLessThan(requests.origin);
      for (const key of Object.keys(http)) {
        expect(http[key]).toBeGreaterThan(0);
        expect(sumOf(caches, (cache) => cache.http[key])).toBe(http[key]);
      }
    }
  });

  test("stand beside the log's own tags", async () => {
    const { logged } = await json(ALONE);
    const [hits, revalidated] = [tagged(/_HIT\//), tagged(/_UNMODIFIED\//)];
    expect([logged.requests.local, logged.http.revalidated]).toEqual([hits, revalidated]);
    const share = (count) => `${((100 * count) / kept.length).toFixed(1)}%`;
    const [, headings, row] = /the proxies logged\n(.*)\n(.*)/.exec(await shown(ALONE));
    expect(headings).toMatch(/fresh hits +sibling hits +revalidated +misses +origin bytes/);
    expect(row.match(/(?<=\()[\d.]+%/g)).toEqual(
      [hits, 0, revalidated, kept.length - hits - revalidated].map(share),
    );
  });

  test("after a warm-up, bytes are not set beside the whole log's", async () => {
    const flags = `${ALONE} --warmup 1000`;
    expect(total((await json(flags)).runs[0].requests)).toBe(kept.length - 1000);
    expect(await shown(flags)).toMatch(/includes the warm-up\n.* misses\n/);
  });

  test('are in CSV', async () => {
    const [names, cells] = (await shown(`${ALONE} --memory 1MB --csv`))
      .split(/\r?\n/)
      .map((line) => line.split(','));
    const row = Object.fromEntries(names.map((name, i) => [name, Number(cells[i]) || cells[i]]));
    const [{ http }] = (await json(`${ALONE} --memory 1MB`)).runs;
    expect(row).toMatchObject({ proxy: 'squid', memory_bytes: 2 ** 20, ...columnsOf(http) });
  });

  test('--outcomes follows the log, not the order of starts', async () => {
    const overlapping = logOf('overlapping.log', [
      [1, 100, 'TCP_MISS/200', 1000, 'a'],
      [5, 0, 'TCP_HIT/200', 1000, 'a'],
      [6, 4000, 'TCP_MISS/200', 1000, 'b'],
    ]);
    await shown(`${ALONE} --outcomes outcomes.csv`, overlapping);
    const outcomes = readFileSync(join(scratch, 'outcomes.csv'), 'utf8').match(/local|origin/g);
    expect(outcomes).toEqual(['origin', 'local', 'origin']);
  });
});

describe('with other options', () => {
  test('--seeds, --sample, --interval and --fail keep every request', async () => {
    const flags = `${SQUID} --policy icp --seeds 2 --sample 0.5 --interval 25% --fail 2@50%`;
    const { runs, summary, trace } = await json(flags);
    expect(summary).toMatchObject([{ proxy: 'squid', seeds: 2 }]);
    for (const { requests, timeline, caches } of runs) {
      expect(total(requests)).toBe(trace.requests);
      expect(sumOf(timeline, (each) => total(each.requests))).toBe(trace.requests);
      expect(caches[1].storedBytes).toBe(0);
    }
  });

  test('--proxy none,squid gives the runs of each, and does not rank one against the other', async () => {
    const flags = '--size 5MB --policy isolated,icp --delay 0,0.5';
    const [none, squid] = [await json(flags), await json(`${flags} --proxy squid`)];
    const both = await json(`${flags} --proxy none,squid`);
    expect(both.runs).toEqual([...none.runs, ...squid.runs]);
    expect(none.runs.filter((run) => 'http' in run || 'proxy' in run)).toEqual([]);
    expect(both.warnings.join()).toContain('their latencies cannot be compared');
    expect(both.warnings.join()).not.toContain('with --proxy squid');
    const sameTimes = await json(`${flags} --proxy none,squid --origin-time median`);
    expect(sameTimes.warnings.join()).not.toContain('cannot be compared');
    const output = await shown(`${flags} --proxy none,squid`);
    expect(output.match(/^\w+(?=.* icp .*\*)/gm)).toEqual(['none', 'squid']);
    expect(output).toMatch(/^At the origins.*\nproxy /m);
    expect(output.match(/^Ceiling for proxy \w+/gm)).toHaveLength(2);
  });

  const LARGE = 5 * 2 ** 20;
  const twice = logOf('twice.log', [
    [1, 100, 'TCP_MISS/200', LARGE, 'large'],
    [2, 100, 'TCP_MISS/200', 1000, 'small'],
    [20, 0, 'TCP_HIT/200', LARGE, 'large'],
    [30, 0, 'TCP_HIT/200', 1000, 'small'],
  ]);
  test.each([
    ['', 1, 0],
    ['--storage bytes', 2, 0],
    ['--max-object 8MB', 2, 0],
    ['--max-object 500', 0, 0],
    ['--ttl 10s', 0, 1],
  ])('"%s" overrides its part', async (flag, hits, revalidated) => {
    const [run] = (
      await json(`--proxy squid --caches 1 --policy isolated --size 1GB ${flag}`, twice)
    ).runs;
    expect([run.requests.local, run.http.revalidated]).toEqual([hits, revalidated]);
  });

  const slow = logOf(
    'slow.log',
    [100, 200, 9000].map((elapsed, i) => [20 * (i + 1), elapsed, 'TCP_MISS/200', 1000, 'a']),
  );
  test.each([
    ['--proxy squid', 200, false],
    ['--proxy squid --origin-time largest', 9000, true],
    ['--proxy squid --origin-time 50ms+1000GB/s', 50, false],
    ['', 9000, true],
    ['--origin-time median', 200, false],
  ])('"%s" takes an origin time of %i ms; warns: %s', async (flags, ms, warns) => {
    const { runs, warnings } = await json(`--caches 1 --policy isolated --size 1MB ${flags}`, slow);
    expect(Math.abs(total(runs[0].originTimeMs) / 3 - ms)).toBeLessThanOrEqual(1);
    expect(warnings.join().includes('pass --origin-time median')).toBe(warns);
  });

  test('ideal caches warn of what the tags show, and only then', async () => {
    const warned = async (flags, path) =>
      (await json(`--policy isolated ${flags}`, path)).warnings.join().includes('--proxy squid');
    const ideal = fixture('squid/web/only-none/c1.log.gz');
    expect([await warned('', log), await warned(SQUID, log), await warned('', ideal)]).toEqual([
      true,
      false,
      false,
    ]);
  });
});

describe('the same runs come from', () => {
  const flags = `${SQUID} --memory 1MB --policy icp,carp`;
  const options = { proxy: 'squid', size: '5MB', memory: '1MB', policy: 'icp,carp' };

  test('two threads, and the library', async () => {
    const { runs } = await json(`${flags} --threads 1`);
    expect((await json(`${flags} --threads 2`)).runs).toEqual(runs);
    expect((await replay(await readTrace(log), options)).runs).toEqual(runs);
  });

  test.each(['', '--origin-time largest', '--sample 0.5'])(
    'a trace file, read with "%s"',
    async (rule) => {
      await outputOf('ingest', log, '-o', 'web.trace', ...words(rule));
      expect(await json(flags, 'web.trace')).toEqual(await json(`${flags} ${rule}`));
    },
  );

  test('a sweep, which reuses only those of the same proxy and memory', async () => {
    await outputOf('replay', log, ...words(flags), '--db', 'sweep.db');
    const file = scratchFile(
      'sweep.yaml',
      'logs: [web.log]\nproxy: [none, squid]\nmemory: [1MB, 2MB]\nsize: 5MB\npolicy: [icp, carp]',
    );
    const sweep = async (db) => (await jsonOf('sweep', file, '--db', db)).steps[0];
    expect(await sweep('sweep.db')).toMatchObject({ done: 4, skipped: 2, failed: 0 });
    expect(await sweep('sweep.db')).toMatchObject({ done: 0, skipped: 6, failed: 0 });
    await sweep('fresh.db');
    const sql = "SELECT latency FROM results WHERE proxy = 'squid' AND memory_bytes = 1048576";
    expect(withSqlite(join(scratch, 'fresh.db'), (db) => db.prepare(sql).pluck().all())).toEqual(
      (await json(flags)).runs.map(({ latency }) => latency),
    );
  });
});

describe('the database', () => {
  test('holds the figures, and compare, runs and the report keep proxies apart', async () => {
    const flags = words('--proxy none,squid --size 5MB --policy isolated,icp --db both.db');
    const { runs } = await jsonOf('replay', log, ...flags);
    const rows = (view) =>
      jsonOf('sql', `SELECT * FROM ${view} ORDER BY run_id`, '--db', 'both.db');
    const NONE = { revalidated: null, uncacheable: null, originRequests: null, originBytes: null };
    const stored = ({ http = NONE }) => columnsOf(http);
    expect(await rows('results')).toMatchObject(
      runs.map((run) => ({
        proxy: run.proxy ?? null,
        memory_bytes: run.memoryBytes ?? null,
        ...stored(run),
      })),
    );
    expect(await rows('cache_results')).toMatchObject(
      runs.flatMap(({ caches }) => caches.map(stored)),
    );
    const listed = await jsonOf('runs', '--db', 'both.db');
    expect(listed.map(({ proxy }) => proxy)).toEqual([null, null, 'squid', 'squid']);
    const { comparisons } = await jsonOf('compare', '--db', 'both.db');
    expect(
      comparisons.map(({ differences: [each] }) => [each.baselineLatency, each.latency]),
    ).toEqual([runs.slice(0, 2), runs.slice(2)].map((pair) => pair.map(({ latency }) => latency)));
  });

  test('gives the report its table', async () => {
    const { runs } = await jsonOf(
      'replay',
      log,
      ...words(`${SQUID} --policy isolated,icp --db one.db`),
    );
    const cells = (await reportOn(join(scratch, 'one.db'))).texts('td');
    for (const { http } of runs) expect(cells).toContain(http.originRequests.toLocaleString('en'));
  });

  test('of 0.1.0 is left alone by readers, and takes runs under a proxy', async () => {
    const released = readFileSync(fixture('releases/0.1.0/results.db'));
    const db = scratchFile('released.db', released);
    const proxies = () =>
      jsonOf('sql', 'SELECT DISTINCT proxy FROM results ORDER BY 1', '--db', db);
    expect(await proxies()).toEqual([{ proxy: null }]);
    for (const command of ['runs', 'compare', 'report']) await outputOf(command, '--db', db);
    expect(readFileSync(db).equals(released)).toBe(true);
    await outputOf('replay', log, ...words(ALONE), '--db', db);
    expect(await proxies()).toEqual([{ proxy: null }, { proxy: 'squid' }]);
  });
});

describe('a log that tells less', () => {
  test('a trace file of version 1 must be ingested again', async () => {
    const old = fixture('releases/0.1.0/squid.trace');
    const { status, stderr } = await runHere(['replay', old, '--proxy', 'squid', '--no-db']);
    expect([status === 0, stderr]).toEqual([
      false,
      expect.stringContaining('Ingest the log again'),
    ]);
    expect(await outputOf('inspect', old)).toContain('ingest the log again');
  });

  test('inspect says what was learnt, and how to log more', async () => {
    const output = await outputOf('inspect', log);
    expect(output).toMatch(/learnt from its result tags\nUncacheable .*\nFresh for /);
    expect(output).toMatch(/^logformat coopcache .*Cache-Control/m);
  });

  const common = (path) => `h - - [01/Aug/1995:00:00:01 -0400] "GET ${path} HTTP/1.0" 200 900\n`;
  test.each([
    ['tags', 'common.log', ['/a', '/b', '/a', '/a'].map(common).join('')],
    ['times or sizes', 'bare.csv', 'url\n/a\n/b\n/a\n/a\n'],
  ])('one without %s gives an upper bound', async (_, name, content) => {
    const path = scratchFile(name, content);
    const { runs, warnings, logged } = await json(ALONE, path);
    expect([runs[0].requests, logged]).toEqual([{ local: 2, peer: 0, origin: 2 }, undefined]);
    expect(warnings.join()).toContain('upper bound');
    expect(await outputOf('inspect', path)).toContain('upper bound');
  });
});
