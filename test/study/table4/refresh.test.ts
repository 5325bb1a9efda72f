// Tables under the two refresh rules are never taken for each other.
import { expect, test } from 'vitest';
import { generateLog, readTrace, table4, table4Means } from '../../../src/index.js';
import { commandsIn, jsonOf, outputOf, runHere } from '../../helpers/commands.js';
import { scratchFile } from '../../helpers/files.js';
import { databaseOf, reportOn, withSqlite } from '../../report/stored.js';

const log = scratchFile('rules.log', [...generateLog('ircache', { requests: 1500 })].join(''));
const trace = await readTrace(log);
const SMALL = { size: '5%/9%', warmup: 20, step: 0.25, delay: '0,0.4', threads: 1 };
const FLAGS = Object.entries(SMALL).flatMap(([name, value]) => [`--${name}`, String(value)]);
const none = await table4(trace, SMALL);
const server = await table4(trace, { ...SMALL, refresh: 'server' });
const zeros = (...tables) => tables.map(({ rows }) => rows[0].zero.latency);

test('a table says which rule it is under, and threads do not change it', async () => {
  expect(server.rows).not.toEqual(none.rows);
  expect(none.search).not.toHaveProperty('refresh');
  expect(server.search.refresh).toBe('server');
  expect(await table4(trace, { ...SMALL, refresh: 'none' })).toEqual(none);
  expect(await table4(trace, { ...SMALL, refresh: 'server', threads: 2 })).toEqual(server);
  for (const more of [[], ['--seeds', '2']]) {
    const text = await outputOf('table4', log, ...FLAGS, '--no-db', '--refresh', 'server', ...more);
    expect(text).toContain('with refresh=server');
  }
});

test.each([
  ['all', /refresh rule.*all/],
  ['none,server', /one --refresh rule/],
])('--refresh %s is refused', async (rule, message) => {
  const { status, stderr } = await runHere(['table4', log, ...FLAGS, '--refresh', rule]);
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});

test('means are not taken across rules', async () => {
  const other = await table4(trace, { ...SMALL, refresh: 'server', seed: 2 });
  expect(table4Means([server, other])).toHaveLength(2);
  expect(() => table4Means([none, other])).toThrow(/in nothing else/);
});

test('the view and the report keep the rules apart', async () => {
  const db = databaseOf([trace, none], [trace, server]);
  const query = 'SELECT refresh, zero FROM table4 WHERE delay = 0 ORDER BY experiment_id';
  expect(withSqlite(db, (open) => open.prepare(query).raw().all())).toEqual([
    ['none', ...zeros(none)],
    ['server', ...zeros(server)],
  ]);
  const report = await reportOn(db);
  const saysServer = (texts) => texts.map((text) => /refresh[= ]server/.test(text));
  expect(saysServer(report.texts('#table4 h3'))).toEqual([true, false]);
  expect(report.rows('table4').flatMap(([delay, zero]) => (delay === '0' ? zero : []))).toEqual(
    zeros(server, none).map((latency) => latency.toFixed(4)),
  );
  const commands = commandsIn(report.texts('#repeat pre').join('\n'));
  expect(saysServer(commands.map((words) => words.join(' ')))).toEqual([true, false]);
});

test('a sweep makes a table for each rule, and skips only the rule that it has', async () => {
  const sweep = async (refresh) => {
    const fields = { command: 'table4', logs: [log], ...SMALL, threads: undefined, refresh };
    const file = scratchFile('rules.yaml', JSON.stringify(fields));
    const [step] = (await jsonOf('sweep', file, '--db', 'rules.db', '--threads', '1')).steps;
    return [step.done, step.skipped];
  };
  expect(await sweep('none')).toEqual([1, 0]);
  expect(await sweep(['none', 'server'])).toEqual([1, 1]);
  expect(await sweep('server')).toEqual([0, 1]);
  const query = 'SELECT zero FROM table4 WHERE delay = 0 ORDER BY refresh';
  const rows = await jsonOf('sql', '--db', 'rules.db', query);
  expect(rows.map(({ zero }) => zero)).toEqual(zeros(none, server));
});
