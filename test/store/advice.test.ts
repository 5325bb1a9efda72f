import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { advise, openStore, readTrace, replay } from '../../src/index.js';
import { contrast, orderOf, pairedBySeed } from '../../src/run/comparison.js';
import { redacted } from '../../src/store/save/messages.js';
import { scratchFile } from '../helpers/files.js';
import { logOf, traceOf } from '../helpers/run.js';
import { databaseOf, withSqlite } from '../report/stored.js';
import { icpLog, oneClientLog, SIZE, tunnelLines } from '../study/advice/logs.js';

const IDEAL = { proxy: 'none', size: SIZE, seeds: 2, threads: 1 };
const FIRST = 'SELECT policy FROM ranking WHERE rank = 1';
const icp = await readTrace(icpLog());
const rowsOf = (path, sql) => withSqlite(path, (db) => db.prepare(sql).raw().all());

describe('after advise', () => {
  const tunnels = scratchFile(
    'tunnels.log',
    readFileSync(icpLog(), 'utf8') + tunnelLines(22_000, 100),
  );

  test.each([
    ['cooperate', 'icp', icpLog(), {}],
    // In the other three, some cooperation has the lowest latency.
    ['no-gain', 'isolated', icpLog(), { delay: 0.995 }],
    ['cannot-tell', 'isolated', oneClientLog(), {}],
    ['tunnels', 'isolated', tunnels, {}],
  ])('says %s, both views give %s', async (verdict, policy, log, options) => {
    const trace = await readTrace(log);
    const advice = await advise(trace, { ...IDEAL, ...options });
    const path = databaseOf([trace, advice]);
    expect(rowsOf(path, FIRST)).toEqual([[policy]]);
    expect(rowsOf(path, 'SELECT verdict, policy, size_bytes, summary FROM advice')).toEqual([
      [verdict, policy, 2000, advice.summary.join('\n')],
    ]);
  });

  test('side runs are marked, and not ranked', async () => {
    const path = databaseOf([icp, await advise(icp, IDEAL)]);
    const kinds = (side) =>
      rowsOf(path, `SELECT DISTINCT policy_name || ' ' || size FROM results WHERE side = ${side}`)
        .flat()
        .sort();
    expect(kinds(0)).toEqual(['carp 2000', 'digest 2000', 'icp 2000', 'isolated 2000']);
    expect(kinds(1)).toEqual([
      'icp 1000',
      'icp 4000',
      'isolated 4000',
      'pooled 2000',
      'two-exit 2000',
    ]);
    expect(rowsOf(path, 'SELECT count(*) FROM ranking')).toEqual([[5]]);
  });

  test('several times, each size has its advice, and the newest holds', async () => {
    const [first, larger, last] = await Promise.all(
      [{ seeds: 3 }, { size: 4000 }, {}].map((options) => advise(icp, { ...IDEAL, ...options })),
    );
    const doubting = { ...last, verdict: 'cannot-tell', winner: 'isolated' };
    const path = databaseOf([icp, first], [icp, larger], [icp, doubting]);
    expect(rowsOf(path, 'SELECT size, policy FROM ranking WHERE rank = 1 ORDER BY size')).toEqual([
      ['2000', 'isolated'],
      ['4000', 'icp'],
    ]);
  });
});

test('the view ranking orders any runs as contrast does', async () => {
  const trace = await traceOf([[0, 1, 1]]);
  const policies = ['isolated', 'icp', 'carp'];
  const result = await replay(trace, { policy: policies, seeds: 3, caches: 2, threads: 1 });
  // A run may be missing, and latencies often tie or differ only by rounding.
  const latency = fc.option(fc.constantFrom(0.1, 0.2, 0.3, 0.1 + 0.2, 0.5));
  fc.assert(
    fc.property(fc.array(latency, { minLength: 9, maxLength: 9 }), (latencies) => {
      const runs = result.runs.flatMap((run, i) =>
        latencies[i] === null ? [] : { ...run, latency: latencies[i] },
      );
      const sides = policies
        .map((name) => runs.filter(({ policy }) => policy === name))
        .filter(({ length }) => length);
      const loses = (own, other) =>
        pairedBySeed(own, other).length > 0 &&
        orderOf(contrast(own, other).margin.mean) === 'slower';
      const store = openStore(':memory:');
      store.save(trace, { ...result, runs });
      expect(Object.fromEntries(store.query('SELECT policy, rank FROM ranking').rows)).toEqual(
        Object.fromEntries(
          sides.map((own) => [
            own[0].policy,
            1 + sides.filter((other) => loses(own, other)).length,
          ]),
        ),
      );
      store.close();
    }),
    { numRuns: 40 },
  );
});

describe('a stored warning', () => {
  test('names no client and no URL', async () => {
    const good = readFileSync(logOf(Array.from({ length: 60 }, (_, i) => [i, 1, i])), 'utf8');
    const damaged = 'laptop.corp - alice [x] "GET /secret?key=1 HTTP/1.0" 200 "agent\\"\n';
    const query =
      '1700000100.000 0 sibling.corp UDP_MISS/000 50 ICP_QUERY http://o.test/1 - HIER_NONE/- -\n';
    const trace = await readTrace(scratchFile('private.log', good + damaged + query), {
      peer: 'absent.corp',
    });
    expect(trace.input.warnings.join()).toMatch(/secret.*sibling\.corp.*absent\.corp/s);
    const path = databaseOf([trace, await replay(trace, { threads: 1 })]);
    expect(readFileSync(path, 'latin1')).not.toMatch(/secret|alice|agent|\.corp|o\.test|10\.0\.0/);
    expect(rowsOf(path, 'SELECT message FROM warnings').flat()).toContainEqual(
      expect.stringMatching(/^1 malformed line could not be read:\n .*private\.log:61: …$/),
    );
  });

  test.each([
    'No line is left out by --from 2026-03-01T09:00:00.000Z: the requests run from 2026-03-01T10:11:12Z.',
    'access.log:12: the timestamps step back by 5.0 s.',
    'the column "took" has no unit. If it holds milliseconds, pass --columns "elapsed=took:ms".',
    'Prefer --peer-rtt where the log has elapsed times.',
  ])('keeps what is not private: %s', (message) => {
    expect(redacted(message)).toBe(message);
  });

  test.each([
    '2001:db8::1',
    '2001:db8:0:0:0:0:0:1',
    '::ffff:192.0.2.1',
    '"a "b" c"',
    'http://o.test/a',
  ])('loses %s', (text) => {
    expect(redacted(`Saw ${text} twice.`)).toBe('Saw … twice.');
  });
});
