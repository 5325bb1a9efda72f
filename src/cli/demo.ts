import type { Command } from 'commander';

import { addSaveOptions, runAndSave, type SaveFlags } from './database.js';

import { addExample, write } from './output.js';

const LOG = 'synthetic.log';
const GENERATE = { requests: 100_000 };
const CACHES = { size: '5%', assign: 'balanced', warmup: '10%' };
const REPLAY = { ...CACHES, policy: 'isolated,icp,carp,two-exit:dup=0.2', delay: '0..1..0.2' };
const TABLE4 = { ...CACHES, step: 0.05 };

const CURVE = { maxObject: '4MB' };

function commandLine(start: string, options: object): string {
  const flags = Object.entries(options).map(([name, value]) => `--${name} ${value}`);
  return `$ coopcache ${start} ${flags.join(' ')}\n`;
}

async function run(options: SaveFlags & { threads?: string }): Promise<void> {
  const [{ replay }, { table4 }, { renderReplay }, { renderTable4 }] = await Promise.all([
    import('../experiment/replay.js'),
    import('../experiment/table4.js'),
    import('../report/replay.js'),
    import('../report/table4.js'),
  ]);
  const { threads } = options;
  await write(['1. A synthetic Squid log\n', commandLine(`generate ircache -o ${LOG}`, GENERATE)]);
  const trace = await (await import('../workload/generate.js')).generateTrace('ircache', GENERATE);

  await write([
    '\n2. Which way of cooperating is fastest?\n',
    commandLine(`replay ${LOG}`, REPLAY),
    '\n',
  ]);
  await runAndSave(
    options,
    trace,
    (watcher) => replay(trace, { ...REPLAY, threads, ...watcher }),
    (result) => write([renderReplay(trace, result)]),
  );

  await write([
    '\n3. How much should the caches duplicate?\n',
    commandLine(`table4 ${LOG}`, TABLE4),
    '\n',
  ]);
  await runAndSave(
    options,
    trace,
    (watcher) => table4(trace, { ...TABLE4, threads, ...watcher }),
    (result) => write([renderTable4(trace, result)]),
  );
  await write([
    '\n4. What would more room buy?\n',
    commandLine(`curve ${LOG}`, { 'max-object': CURVE.maxObject }),
    '\n',
  ]);
  const [{ hitRatioCurve }, { renderCurve }] = await Promise.all([
    import('../experiment/curve.js'),
    import('../report/curve.js'),
  ]);
  await runAndSave(
    options,
    trace,
    () => Promise.resolve({ ...hitRatioCurve(trace, CURVE), warnings: [] }),
    (result) => write([renderCurve(trace, result, true)]),
  );
  await write([
    '\nThese figures are for synthetic traffic. Next:\n',
    '  coopcache replay /var/log/squid/access.log --size 1GB --delay 0..1..0.2\n',
    options.db === false ? '' : '  coopcache sql "SELECT policy, delay, latency FROM results"\n',
  ]);
}

export function define(program: Command): void {
  const command = program
    .command('demo')
    .description('compare the policies and make a small Table 4, on a synthetic log')
    .option('--threads <count>', '(default: all cores)');
  addExample(addSaveOptions(command), '').action(run);
}
